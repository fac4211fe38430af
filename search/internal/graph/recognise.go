package graph

import "context"

// Recognise waits until it is known whether the puzzle is a line, after which Line does not block. On hundreds
// of points, finding the order of a line can take a second and cannot be interrupted. So it runs in the
// background, and if ctx ends first, a later call has less to wait for.
func (g *Graph) Recognise(ctx context.Context) error {
	done := g.recognised()
	select {
	case <-done:
		return nil
	default:
	}
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// quickPoints is the most points on which recognition takes only a moment.
const quickPoints = 48

func (g *Graph) startRecognition() <-chan struct{} {
	done := make(chan struct{})
	if g.Degree() <= quickPoints || !g.mayBeLine() {
		close(done)
		return done
	}
	go func() {
		defer close(done)
		defer func() { _ = recover() }() // a OnceValue panics again in the query that asks for it
		g.Line()
	}()
	return done
}
