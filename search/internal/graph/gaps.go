package graph

import (
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Gaps looks at one permutation in the standard numbering, whose goal is the identity.
// It is not safe for concurrent use.
type Gaps struct {
	*Line
	tokens, where []uint16
	menders       []puzzle.Move
}

// NewGaps returns a Gaps that has no state yet.
func (l *Line) NewGaps() *Gaps {
	n := l.Standard.Degree()
	return &Gaps{Line: l, tokens: puzzle.Identity(n + 2), where: puzzle.Identity(n + 2)}
}

// Set looks at a state.
func (s *Gaps) Set(state kernel.Rows) {
	tokens, where := s.tokens[1:len(s.tokens)-1], s.where[1:]
	if s.Standard.Wide() {
		for i, token := range s.Standard.Unpack(tokens[:0], state) {
			tokens[i], where[token] = token+1, uint16(i+1)
		}
		return
	}
	for i, token := range state[:len(tokens)] {
		tokens[i], where[token] = uint16(token)+1, uint16(i+1)
	}
}

// Invert looks at the inverse of the state, which has as many gaps and is as far from the goal.
func (s *Gaps) Invert() { s.tokens, s.where = s.where, s.tokens }

// Count returns the state's gaps, and the tokens that have one on both sides.
func (s *Gaps) Count() (gaps, loners int) {
	before := s.from
	for i := s.from; i+1 < len(s.tokens); i++ {
		gap := s.gap(s.tokens[i], s.tokens[i+1])
		gaps += gap
		loners += gap & before
		before = gap
	}
	return gaps, loners
}

// Joined returns how many tokens with a gap on both sides a move joins to a neighbour.
func (s *Gaps) Joined(m puzzle.Move) (loners int) {
	c := &s.changes[m]
	for _, pair := range c.joins[:c.count] {
		if s.gap(s.tokens[pair[0]], s.tokens[pair[1]]) == 0 {
			loners += s.alone(int(pair[0])) + s.alone(int(pair[1]))
		}
	}
	return loners
}

func (s *Gaps) alone(i int) int {
	if i == 0 || i+1 == len(s.tokens) {
		return 0
	}
	return s.gap(s.tokens[i], s.tokens[i+1]) & s.gap(s.tokens[i-1], s.tokens[i])
}

// Change returns how many gaps a move adds.
func (s *Gaps) Change(m puzzle.Move) (added int) {
	c := &s.changes[m]
	for i := range c.count {
		added += s.gap(s.tokens[c.joins[i][0]], s.tokens[c.joins[i][1]]) -
			s.gap(s.tokens[c.cuts[i]], s.tokens[c.cuts[i]+1])
	}
	return added
}

// Menders returns the moves that bring together two tokens that belong so, some more than once.
// No other move lowers the count of gaps. The result is valid until the next call.
func (s *Gaps) Menders() []puzzle.Move {
	s.menders = s.menders[:0]
	if s.onlyTop {
		top := s.tokens[1]
		joiningTop := s.joining[len(s.tokens):] // by the other position
		s.menders = append(s.menders, joiningTop[s.where[top-1]]...)
		s.menders = append(s.menders, joiningTop[s.where[top+1]]...)
		return s.menders
	}
	for token := range len(s.where) - 1 {
		s.menders = append(s.menders, s.joining[int(s.where[token])*len(s.where)+int(s.where[token+1])]...)
	}
	return s.menders
}
