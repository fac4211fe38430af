package daemon

import (
	"bytes"
	"io"
	"log/slog"
	"os"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// newLogger logs to standard error. Under the journal, which keeps the time and the priority itself,
// a text line starts with its priority in place of those two.
func newLogger(format string, level slog.Leveler) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	switch {
	case format == "json":
		return slog.New(slog.NewJSONHandler(os.Stderr, options))
	case os.Getenv("JOURNAL_STREAM") == "":
		return slog.New(slog.NewTextHandler(os.Stderr, options))
	}
	options.ReplaceAttr = func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	return slog.New(slog.NewTextHandler(journalWriter{os.Stderr}, options))
}

// journalWriter is given one whole line a call.
type journalWriter struct{ io.Writer }

var priorities = map[string]string{"level=DEBUG": "<7>", "level=INFO": "<6>", "level=WARN": "<4>", "level=ERROR": "<3>"}

func (w journalWriter) Write(line []byte) (int, error) {
	level, rest, _ := bytes.Cut(line, []byte(" "))
	_, err := w.Writer.Write(append([]byte(priorities[string(level)]), rest...))
	return len(line), err
}

func logEnd(log *slog.Logger, job api.Job) {
	took := job.Finished.Sub(job.Created)
	log = log.With("job", job.ID, "kind", job.Kind, "puzzle", job.Puzzle, "uid", job.Owner, "took", took)
	switch job.State {
	case api.Done:
		log.Info("job done", "outcome", job.Outcome)
	case api.Failed:
		log.Warn("job failed", "error", job.Error)
	default:
		log.Info("job stopped", "reason", job.Error)
	}
}
