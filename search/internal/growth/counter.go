package growth

import (
	"context"
	"sync"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

// A Counter runs counts. It knows which of them hold a bit array, so that one that finds the memory taken can
// wait for it. The zero value is ready, and it is safe for concurrent use.
type Counter struct {
	mu sync.Mutex
	// arrays has a channel for each count that has an array, which closes when the memory is free.
	arrays map[knowledge.Shelf]chan struct{}
}

// claim takes the memory for an array, and returns the function that gives it back. It waits for an equal
// count, which may be about to save its work, and for other arrays if they leave no room.
func (counter *Counter) claim(
	ctx context.Context, shelf knowledge.Shelf, lease *budget.Lease, bytes int64, waiting func(),
) (release func(), err error) {
	for {
		release, other := counter.tryClaim(shelf, lease, bytes)
		if release != nil {
			return release, nil
		}
		if other == nil {
			return nil, budget.ErrMemory
		}
		waiting()
		select {
		case <-other:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (counter *Counter) tryClaim(
	shelf knowledge.Shelf, lease *budget.Lease, bytes int64,
) (release func(), waitFor <-chan struct{}) {
	counter.mu.Lock()
	defer counter.mu.Unlock()
	if equal := counter.arrays[shelf]; equal != nil {
		return nil, equal
	}
	if !lease.Take(bytes) {
		for _, other := range counter.arrays {
			return nil, other
		}
		return nil, nil
	}
	if counter.arrays == nil {
		counter.arrays = map[knowledge.Shelf]chan struct{}{}
	}
	freed := make(chan struct{})
	counter.arrays[shelf] = freed
	return func() {
		counter.mu.Lock()
		defer counter.mu.Unlock()
		lease.Release()
		delete(counter.arrays, shelf)
		close(freed)
	}, nil
}
