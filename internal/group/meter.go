package group

import (
	"context"
	"errors"
	"sync/atomic"
)

// stepsBetweenChecks is a fraction of a millisecond, where a step handles one entry of a permutation.
const stepsBetweenChecks = 1 << 17

// errOverBudget ends work that was only worth so many steps.
var errOverBudget = errors.New("the work took more steps than it was given")

// A meter lets inner loops notice that their context has ended, without asking it at every step.
// The first steps are free, so a small group gets its answer under any time limit.
type meter struct {
	ctx    context.Context
	budget int // the most steps, or 0 for any number
	spent  int
	asked  int // what was spent when the context was last asked
	err    error
}

// spend counts steps that are about to be taken. Once it has returned an error, it always does.
func (m *meter) spend(steps int) error {
	due := m.spent-m.asked >= stepsBetweenChecks // without these steps, so that even a long one gets its turn
	m.spent += steps
	if m.err != nil || !due {
		return m.err
	}
	m.asked = m.spent
	m.err = m.ctx.Err()
	if m.err == nil && m.budget > 0 && m.spent > m.budget {
		m.err = errOverBudget
	}
	return m.err
}

// A lazy value is worked out by its first caller. If that one has to stop, the next goes on.
type lazy[T any] struct {
	resume func(*meter) (T, error)
	turn   chan struct{} // held during resume; a waiter can give up, unlike with a mutex
	value  atomic.Pointer[T]
}

func (l *lazy[T]) init(resume func(*meter) (T, error)) {
	l.resume, l.turn = resume, make(chan struct{}, 1)
}

func (l *lazy[T]) get(work *meter) (none T, err error) {
	if value := l.value.Load(); value != nil {
		return *value, nil
	}
	select {
	case l.turn <- struct{}{}: // even if the context has ended, since the first steps are free
	default:
		select {
		case l.turn <- struct{}{}:
		case <-work.ctx.Done():
			return none, work.ctx.Err()
		}
	}
	defer func() { <-l.turn }()
	if value := l.value.Load(); value != nil {
		return *value, nil
	}
	value, err := l.resume(work)
	if err != nil {
		return none, err
	}
	l.value.Store(&value)
	return value, nil
}
