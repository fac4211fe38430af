package puzzle

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle/internal/stateform"
)

// A Label names a token. Tokens with equal labels are interchangeable.
type Label string

// A State gives the label at each position.
type State []Label

func (s State) String() string {
	var text strings.Builder
	for i, label := range s {
		if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(string(label))
	}
	return text.String()
}

// Numbered returns the labels first, first+1, and so on.
func Numbered(n, first int) State { return stateform.Numbered[Label](n, first) }

// ParseState reads labels split by spaces, commas or semicolons. It takes a list as Python, numpy,
// PyTorch, R, GAP and JSON print it, so all of these are the state 3 1 2:
//
//	[3, 1, 2]    "3";"1";"2"    array([3., 1., 2.])    [np.int64(3), np.int64(1), np.int64(2)]
//	c(3L, 1:2)   [1] 3 1 2      PermList([3,1,2]);     ３，１，２
//	{0: 3, 1: 1, 2: 2}          int s[] = {3, 1, 2};    3 1 2 $
//
// SymPy's Permutation(0, 2, 1) is a cycle, and gives its array form, 2 0 1.
// A list that was printed with "..." in place of some labels is refused.
func ParseState(text string) (State, error) {
	labels, err := stateform.Parse(text)
	return stateOf(labels), blameInput(err)
}

func stateOf(labels []string) State {
	state := slices.Grow(State(nil), len(labels))
	for _, label := range labels {
		state = append(state, Label(label))
	}
	return state
}

// Size returns the number of labels in a state: the degree, or half of it for a signed puzzle.
func (p *Puzzle) Size() int {
	if p.signed {
		return p.Degree() / 2
	}
	return p.Degree()
}

// Goal returns the state that start is solved to when no goal is named: the puzzle's own, else
// the labels of start in sorted order. With a nil start it is the puzzle's own, else 1..n.
//
// If the puzzle's own goal has a colour for each face, and each face has a centre that no move
// touches, the faces take their colours from the centres of start. A cube can thus be held any way.
func (p *Puzzle) Goal(start State) State {
	own := State(stateform.Tidy(slices.Clone(p.def.Goal)))
	if start == nil {
		if own == nil {
			return Numbered(p.Size(), 1)
		}
		return own
	}
	first, isNumbering := stateform.Numbering(start)
	_, ownIsNumbering := stateform.Numbering(own)
	switch {
	case own != nil && (!isNumbering || ownIsNumbering):
		return p.colourByCentres(own, start)
	case isNumbering:
		return Numbered(len(start), first)
	}
	goal := slices.Clone(start)
	if p.signed {
		for i, label := range goal {
			goal[i] = Label(strings.TrimLeft(string(label), "+-"))
		}
	}
	slices.SortFunc(goal, stateform.Compare)
	return goal
}

// points returns the label on each point. A signed label x lies on two points, as -x and x.
func (p *Puzzle) points(s State, role string) (State, error) {
	if len(s) != p.Size() {
		name := cmp.Or(p.Name(), "the puzzle")
		return nil, Invalid("the %s has %d labels, but %s takes %d", role, len(s), name, p.Size())
	}
	if !p.signed {
		return s, nil
	}
	points := make(State, 0, 2*len(s))
	for _, label := range s {
		if bare, negative := strings.CutPrefix(string(label), "-"); negative {
			points = append(points, Label(bare), label)
		} else {
			label = Label(strings.TrimPrefix(bare, "+"))
			points = append(points, "-"+label, label)
		}
	}
	return points, nil
}

// Apply returns the state that w leads to from s.
func (p *Puzzle) Apply(s State, w Word) (State, error) { return p.Permute(s, p.Perm(w)) }

// Permute returns the state that an element of the puzzle's group leads to from s.
func (p *Puzzle) Permute(s State, element Perm) (State, error) {
	points, err := p.points(s, "state")
	if err != nil {
		return nil, err
	}
	step := len(points) / len(s)
	result := make(State, len(s))
	for i := range result {
		result[i] = points[element[i*step+step-1]]
	}
	return result, nil
}
