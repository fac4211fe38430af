package server

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"net/http"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/strictjson"
	"github.com/cayleyd/cayleyd/daemon/internal/weigh"
	"github.com/cayleyd/cayleyd/puzzle"
)

const (
	// maxRequest bounds a request's body, or one line of a batch, and maxUpload a whole batch or backup.
	maxRequest, maxUpload = 64 << 20, 64 << 30
	// maxRows bounds a batch.
	maxRows = 100_000_000
)

var errTooLarge = puzzle.Invalid("the request is larger than the limit of %d MiB", maxRequest>>20)

// checkBody refuses what must not get as far as the decoder: a request that is past a limit, and null, which
// would pass for a request with all its defaults.
func (s *Server) checkBody(data []byte) error {
	if string(bytes.TrimSpace(data)) == "null" {
		return puzzle.Invalid("the request's body cannot be a JSON null")
	}
	memory, _ := s.Process.MemoryBudget()
	return weigh.Check(data, memory)
}

func (s *Server) readBody(r *http.Request) ([]byte, error) {
	if r.ContentLength > maxRequest {
		return nil, errTooLarge
	}
	body := bytes.NewBuffer(make([]byte, 0, max(0, r.ContentLength)+bytes.MinRead))
	if _, err := body.ReadFrom(io.LimitReader(r.Body, maxRequest+1)); err != nil {
		return nil, err
	}
	if body.Len() > maxRequest {
		return nil, errTooLarge
	}
	return body.Bytes(), s.checkBody(body.Bytes())
}

func decodeBody[In any](s *Server, r *http.Request) (in In, err error) {
	data, err := s.readBody(r)
	if err != nil {
		return in, err
	}
	return strictjson.Decode[In](data)
}

// readBatch returns the first line of a batch, and the rest as they arrive.
func (s *Server) readBatch(body io.Reader) (header json.RawMessage, rows iter.Seq2[json.RawMessage, error], err error) {
	lines := bufio.NewScanner(http.MaxBytesReader(nil, io.NopCloser(body), maxUpload))
	lines.Buffer(make([]byte, 64<<10), maxRequest)
	lines.Split(longLines())
	failure := func() error {
		if errors.Is(lines.Err(), bufio.ErrTooLong) {
			return errTooLarge
		}
		return lines.Err()
	}
	lines.Scan()
	if err := errors.Join(failure(), s.checkBody(lines.Bytes())); err != nil {
		return nil, nil, err
	}
	return bytes.Clone(lines.Bytes()), func(yield func(json.RawMessage, error) bool) {
		for line := 2; lines.Scan(); line++ {
			row := bytes.TrimSpace(lines.Bytes())
			switch {
			case len(row) == 0:
			case line > maxRows+1:
				yield(nil, puzzle.Invalid("the batch has more than %d rows, which is the limit", maxRows))
				return
			case !json.Valid(row):
				yield(nil, errors.Join(failure(), puzzle.Invalid("line %d of the batch is not valid JSON", line)))
				return
			case !yield(s.rowToKeep(row), nil):
				return
			}
		}
		if err := failure(); err != nil {
			yield(nil, err)
		}
	}, nil
}

// longLines is bufio.ScanLines, which would search a line from its start again after every read.
func longLines() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if !atEOF && bytes.IndexByte(data[searched:], '\n') < 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return bufio.ScanLines(data, atEOF)
	}
}

// rowToKeep returns a copy of a row. Of one that is past a limit it keeps only the name and the cause.
func (s *Server) rowToKeep(row []byte) json.RawMessage {
	refusal := s.checkBody(row)
	if refusal == nil {
		return bytes.Clone(row)
	}
	var name struct {
		ID   string
		Line int
	}
	_ = json.Unmarshal(row, &name) // the row is invalid with or without them
	kept, _ := json.Marshal(api.Row{ID: name.ID, Line: name.Line, Error: refusal.Error()})
	return kept
}
