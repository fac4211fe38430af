package server

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
)

// stallLimit is how long a client may keep one read or write waiting.
const stallLimit = 30 * time.Second

// A handler that returns an error must not have written anything.
type handler func(w http.ResponseWriter, r *http.Request) error

var statusOf = map[api.Code]int{
	api.CodeInvalid:     http.StatusBadRequest,
	api.CodeNotFound:    http.StatusNotFound,
	api.CodeForbidden:   http.StatusForbidden,
	api.CodeBusy:        http.StatusTooManyRequests,
	api.CodeCancelled:   http.StatusConflict,
	api.CodeInterrupted: http.StatusServiceUnavailable,
	api.CodeFailed:      http.StatusInternalServerError,
}

// serve adds what every route has: deadlines, the version, and errors as JSON.
func (s *Server) serve(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		defer s.Scheduler.Busy()()
		w.Header().Set(api.VersionHeader, api.Version())
		w.Header().Set("Content-Type", "application/json")
		control := http.NewResponseController(w)
		w, r.Body = deadlineWriter{w, control}, deadlineReader{r.Body, control}
		var err error
		if peerOf(r).refused {
			w.Header().Set("Connection", "close")
			err = &api.Error{Code: api.CodeBusy, Message: fmt.Sprintf(
				"the daemon has %d connections open, which is max_connections; try again later",
				s.Process.Config().MaxConnections)}
		} else {
			err = jobs.Guard(s.Log, func() error { return h(w, r) })
		}
		if err != nil {
			refusal := jobs.Explain(err)
			w.WriteHeader(statusOf[refusal.Code])
			_ = json.NewEncoder(w).Encode(api.Event{Error: refusal}) // nobody is left to tell
		}
	}
}

// deadlineWriter and deadlineReader give each call a deadline, so that a stalled client holds nothing for long.
type deadlineWriter struct {
	http.ResponseWriter
	control *http.ResponseController
}

func (w deadlineWriter) Write(data []byte) (int, error) {
	_ = w.control.SetWriteDeadline(time.Now().Add(stallLimit)) // only fails if the write will
	return w.ResponseWriter.Write(data)
}

func (w deadlineWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

type deadlineReader struct {
	io.ReadCloser
	control *http.ResponseController
}

func (r deadlineReader) Read(data []byte) (int, error) {
	_ = r.control.SetReadDeadline(time.Now().Add(stallLimit)) // only fails if the read will
	n, err := r.ReadCloser.Read(data)
	if err == nil || errors.Is(err, io.EOF) {
		_ = r.control.SetReadDeadline(time.Time{})
	}
	return n, err
}

func plain(h http.HandlerFunc) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		h(w, r)
		return nil
	}
}

// answer makes a handler of a function whose result is sent as JSON.
func answer[Out any](compute func(*http.Request) (Out, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		out, err := compute(r)
		if err == nil {
			_ = json.NewEncoder(w).Encode(out) // only fails if the client has gone
		}
		return err
	}
}

// withBody is answer for a request that has a body of JSON.
func withBody[In, Out any](s *Server, compute func(*http.Request, In) (Out, error)) handler {
	return answer(func(r *http.Request) (out Out, err error) {
		in, err := decodeBody[In](s, r)
		if err != nil {
			return out, err
		}
		return compute(r, in)
	})
}

// queryNumber returns 0 for a parameter that is not there.
func queryNumber(r *http.Request, name string) (int, error) {
	text := r.URL.Query().Get(name)
	number, err := strconv.Atoi(text)
	if text != "" && (err != nil || number < 0) {
		return 0, puzzle.Invalid("%s is %.40q, but must be a whole number from 0", name, text)
	}
	return number, nil
}

// queryFlag returns false for a parameter that is not there.
func queryFlag(r *http.Request, name string) (bool, error) {
	text := r.URL.Query().Get(name)
	set, err := strconv.ParseBool(text)
	if text != "" && err != nil {
		return false, puzzle.Invalid("%s is %.40q, but must be true or false", name, text)
	}
	return set, nil
}

func adminOnly(action string, h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if !peerOf(r).admin() {
			return forbidden(action)
		}
		return h(w, r)
	}
}

func forbidden(action string) error {
	return &api.Error{Code: api.CodeForbidden, Message: "only root and the daemon's own user may " + action}
}
