package group

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// In a giant, cells can be filled one by one. An element of the quotient says from which cell each
// takes its labels, and with what parity, and every such filling is in the group. So the element
// that comes nearest to a goal is found by trying the quotient's elements, with no other search.

// A filling is the best way to give a cell the labels of another, with one parity.
type filling struct {
	from  []uint16 // per point of the cell, where its label comes from
	wrong int
	// forParity means that points are wrong only to make the parity right.
	forParity bool
}

// nearest returns the element that leaves the fewest points wrong. If it leaves any, reason says why.
func (g *giant) nearest(work *meter, pair Pair) (element Perm, reason string, err error) {
	s := quotientSearch{giant: g, pair: pair, work: work, fewest: len(pair.Goal) + 1}
	if err := s.try(0, perm.Identity(2*len(g.cells))); err != nil {
		return nil, "", err
	}
	element = perm.Identity(len(g.cell))
	for c, cell := range g.cells {
		for rank, from := range s.fillings[c][s.best[2*c]].from {
			element[cell[rank]] = from
		}
	}
	if s.onlyParity {
		return element, "it has the wrong parity: the moves cannot make a single exchange of two labels, " +
			"and the state needs one", nil
	}
	return element, "the moves keep certain sets of positions together, " +
		"and this state mixes their labels differently from the goal", nil
}

type quotientSearch struct {
	*giant
	pair Pair
	work *meter
	// fillings are by cell and its image in the quotient. Each is worked out when it is first needed.
	fillings [maxCells][2 * maxCells]*filling
	best     Perm
	fewest   int
	// onlyParity is set once an element has been seen that gives each cell the labels that it needs.
	onlyParity bool
}

// try completes a product of representatives in every way, until one leaves no point wrong.
func (s *quotientSearch) try(depth int, image Perm) error {
	if err := s.work.spend(4 * len(image)); err != nil {
		return err
	}
	if depth == len(s.quotient.Levels) {
		return s.weigh(image)
	}
	for _, rep := range s.quotient.Levels[depth].Reps {
		if err := s.try(depth+1, perm.Then(image, rep)); err != nil || s.fewest == 0 {
			return err
		}
	}
	return nil
}

func (s *quotientSearch) weigh(image Perm) error {
	wrong, onlyParity := 0, true
	for c, cell := range s.cells {
		source := image[2*c]
		if s.fillings[c][source] == nil {
			if err := s.work.spend(64 * len(cell)); err != nil {
				return err
			}
			s.fillings[c][source] = s.fill(cell, s.cells[source/2], source%2 == 1)
		}
		f := s.fillings[c][source]
		wrong += f.wrong
		onlyParity = onlyParity && (f.wrong == 0 || f.forParity)
	}
	s.onlyParity = s.onlyParity || onlyParity
	if wrong < s.fewest {
		s.best, s.fewest = image, wrong
	}
	return nil
}

// fill gives as many points of a cell as it can their label from the source, and the others what is
// left. If the parity is then wrong, it makes the exchange that does the least harm.
func (s *quotientSearch) fill(cell, source []uint16, odd bool) *filling {
	start, goal := s.pair.Start, s.pair.Goal
	places, labels := byColour(cell, goal), byColour(source, start)
	from := make([]uint16, len(cell))
	var unfilled, unused []uint16
	for i, j := 0, 0; i < len(places) || j < len(labels); {
		switch {
		case j == len(labels) || i < len(places) && goal[places[i]] < start[labels[j]]:
			unfilled = append(unfilled, places[i])
			i++
		case i == len(places) || goal[places[i]] > start[labels[j]]:
			unused = append(unused, labels[j])
			j++
		default:
			from[s.rank[places[i]]] = labels[j]
			i, j = i+1, j+1
		}
	}
	for i, place := range unfilled {
		from[s.rank[place]] = unused[i]
	}

	inside := make(Perm, len(cell))
	for rank, point := range from {
		inside[rank] = s.rank[point]
	}
	if perm.IsOdd(inside) != odd {
		a, b := s.cheapestExchange(cell, from, unfilled)
		from[a], from[b] = from[b], from[a]
	}
	f := &filling{from: from, forParity: len(unfilled) == 0}
	for rank, point := range cell {
		if start[from[rank]] != goal[point] {
			f.wrong++
		}
	}
	return f
}

// cheapestExchange returns the ranks of two points of a filled cell. Exchanging what they hold costs
// nothing if they want the same label, or hold the same, or are both wrong. Otherwise it spoils one
// point if the other is wrong already, and else two.
func (s *quotientSearch) cheapestExchange(cell, from, unfilled []uint16) (a, b int) {
	wanting, holding := map[uint16]int{}, map[uint16]int{}
	for rank, point := range cell {
		want, have := s.pair.Goal[point], s.pair.Start[from[rank]]
		if twin, ok := wanting[want]; ok {
			return twin, rank
		}
		if twin, ok := holding[have]; ok {
			return twin, rank
		}
		wanting[want], holding[have] = rank, rank
	}
	switch len(unfilled) {
	case 0:
		return 0, 1
	case 1:
		wrong := int(s.rank[unfilled[0]])
		return wrong, (wrong + 1) % len(cell)
	}
	return int(s.rank[unfilled[0]]), int(s.rank[unfilled[1]])
}

func byColour(points []uint16, colours []uint16) []uint16 {
	sorted := slices.Clone(points)
	slices.SortStableFunc(sorted, func(a, b uint16) int { return int(colours[a]) - int(colours[b]) })
	return sorted
}
