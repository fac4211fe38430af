package puzzle

import "slices"

// An action is a move in the form that is quickest to replay. Paths on large rings have millions
// of moves, so a move costs only the points that it moves, and turning all of them costs nothing.
type action struct {
	turn     int // if not 0, the move is p[i] = i+turn mod n
	to, from []uint16
}

func actionOf(p Perm) action {
	if isTurn(p) {
		return action{turn: int(p[0])}
	}
	moved := 0
	for i, from := range p {
		if int(from) != i {
			moved++
		}
	}
	a := action{to: make([]uint16, 0, moved), from: make([]uint16, 0, moved)}
	for i, from := range p {
		if int(from) != i {
			a.to = append(a.to, uint16(i))
			a.from = append(a.from, from)
		}
	}
	return a
}

func isTurn(p Perm) bool {
	for i, from := range p {
		if shift := int(from) - i; shift != int(p[0]) && shift != int(p[0])-len(p) {
			return false
		}
	}
	return true
}

// inverse returns the action that undoes a, on n points.
func (a action) inverse(n int) action {
	return action{turn: (n - a.turn) % n, to: a.from, from: a.to}
}

// A replay holds the permutation of the actions so far.
type replay struct {
	ring      Perm
	first     int  // where point 0 lies in ring
	ringOrder Perm // the points in the order that the actions number them, or nil for their own
	held      Perm // room for the points that one action moves
}

func (p *Puzzle) newReplay() replay {
	return replay{ring: Identity(p.Degree()), held: make(Perm, p.Degree()), ringOrder: p.ringOrder}
}

// findActions numbers the points along a move that cycles them all, if there is one. That move is then a
// turn, however the user numbered them.
func (p *Puzzle) findActions() {
	const ringMoves = 3 // with more, paths are short and the search for a turn would not pay
	if len(p.def.Moves) <= ringMoves {
		for _, move := range p.def.Moves {
			if cycles := move.Perm.Cycles(); len(cycles) == 1 && len(cycles[0]) == p.Degree() {
				p.ringOrder = cycles[0]
				break
			}
		}
	}
	if p.ringOrder.IsIdentity() {
		p.ringOrder = nil
	}
	for _, generator := range slices.Concat(p.def.Moves, p.def.Rotations) {
		perm := generator.Perm
		if p.ringOrder != nil {
			perm = p.ringOrder.Inverse().Then(perm).Then(p.ringOrder)
		}
		p.actions = append(p.actions, actionOf(perm))
	}
}

// place returns where a point lies in the ring.
func (r *replay) place(point int) int {
	i := r.first + point
	if i >= len(r.ring) {
		i -= len(r.ring)
	}
	return i
}

func (r *replay) do(a *action) {
	if a.turn != 0 {
		r.first = r.place(a.turn)
		return
	}
	for i, from := range a.from {
		r.held[i] = r.ring[r.place(int(from))]
	}
	for i, to := range a.to {
		r.ring[r.place(int(to))] = r.held[i]
	}
}

func (r *replay) perm() Perm {
	perm := slices.Concat(r.ring[r.first:], r.ring[:r.first])
	if r.ringOrder != nil {
		return r.ringOrder.Then(perm).Then(r.ringOrder.Inverse())
	}
	return perm
}

// Perm returns the permutation that acts as w does. It shares no code with the searches, which
// makes it the check on their paths.
func (p *Puzzle) Perm(w Word) Perm {
	r := p.newReplay()
	for _, m := range w {
		r.do(&p.actions[m])
	}
	return r.perm()
}
