package portfolio

import (
	"context"
	"errors"

	"github.com/cayleyd/cayleyd/search/internal/task"
)

// SearchShare does this machine's part in another's proof. Without an error, the request's Best has the
// share's path, or the share has none.
func SearchShare(ctx context.Context, r Request, share task.Share) error {
	p := open(ctx, r)
	p.close()
	for _, m := range p.Methods {
		if m.SearchShare == nil {
			continue
		}
		path, err := m.SearchShare(ctx, p.Task, share)
		if path != nil {
			r.Best.Offer(path, len(path), m.Origin())
		}
		return err
	}
	return errors.New("no proof of this problem can be shared")
}
