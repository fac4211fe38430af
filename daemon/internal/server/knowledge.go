package server

import (
	"bufio"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Server) listLibraries(*http.Request) ([]search.LibraryInfo, error) {
	return s.Engine.Libraries(), nil
}

func (s *Server) showLibrary(_ *http.Request, q api.LibraryQuery) (search.Library, error) {
	if q.Limit < 0 {
		return search.Library{}, puzzle.Invalid("limit is %d, but must not be negative", q.Limit)
	}
	p, err := s.Scheduler.CheckWork(q.Work, 0)
	if err != nil {
		return search.Library{}, err
	}
	steps, err := q.Steps(p)
	if err != nil {
		return search.Library{}, err
	}
	library, err := s.Engine.Library(steps, q.SortBy, q.Limit)
	if steps != p {
		library.Metric = q.Metric
	}
	return library, err
}

func (s *Server) listStores(*http.Request) ([]search.StoreInfo, error) { return s.Engine.Stores(), nil }

func (s *Server) exportStore(w http.ResponseWriter, r *http.Request) error {
	q, err := decodeBody[api.StoreQuery](s, r)
	if err != nil {
		return err
	}
	p, err := s.Scheduler.BuildPuzzle(q.Puzzle, len(q.Goal))
	if err != nil {
		return err
	}
	out, begun := bufio.NewWriterSize(w, 64<<10), false
	encoder := json.NewEncoder(out)
	choice := search.StoreChoice{Goal: q.Goal, Wildcards: q.Wildcards, Rules: q.Rules}
	begin := func(extent search.StoreExtent) {
		text, _ := json.Marshal(extent) // it always encodes
		w.Header().Set(api.ExtentHeader, string(text))
	}
	err = s.Engine.ExportChosenStore(r.Context(), p, choice, begin, func(state search.StoredState) error {
		begun = true
		return errors.Join(s.ctx.Err(), encoder.Encode(state))
	})
	if err = errors.Join(err, out.Flush()); err != nil && begun {
		panic(http.ErrAbortHandler) // the only way left to tell the client that the list is not whole
	}
	return err
}

func dropper(
	drop func(match func(puzzle.Fingerprint) bool) (int64, error),
) func(*http.Request, api.DropRequest) (api.Removed, error) {
	return func(_ *http.Request, request api.DropRequest) (api.Removed, error) {
		const shortest = 6
		if request.All == (request.Fingerprint != "") || !request.All && len(request.Fingerprint) < shortest {
			return api.Removed{}, puzzle.Invalid("give either all, or at least %d digits of a fingerprint", shortest)
		}
		bytes, err := drop(func(f puzzle.Fingerprint) bool {
			return strings.HasPrefix(f.String(), request.Fingerprint)
		})
		return api.Removed{Bytes: bytes}, err
	}
}
