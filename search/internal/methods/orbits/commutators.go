package orbits

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A power is a move once or twice: a quarter or a half turn.
type power struct {
	word, inverse puzzle.Word
	// moved lists all the sites that it changes.
	moved []site
}

// A miner finds the commutators that change little, and puts them on shelves.
type miner struct {
	*board
	powers []power
	// touching has, for each site, the powers that change it.
	touching [][]int32
	shelves  shelving

	// The rest is scratch. A site is marked if it has the number of the current visit.
	marks   []int32
	visit   int32
	word    puzzle.Word
	changed []site
	// overlaps has, for each power, the sites that it shares with the word in hand.
	overlaps [][]site
}

func newMiner(b *board) *miner {
	m := &miner{board: b, touching: make([][]int32, b.sites()), marks: make([]int32, b.sites()), shelves: shelving{}}
	for _, each := range b.g.Active {
		m.addPower(puzzle.Word{each})
		// Of two equal half turns, one is enough.
		if order := b.moves[each].order; order > 4 || order == 4 && each < b.moves[each].inverse {
			m.addPower(puzzle.Word{each, each})
		}
	}
	m.overlaps = make([][]site, len(m.powers))
	return m
}

func (m *miner) addPower(word puzzle.Word) {
	p := power{word: word, inverse: m.appendInverse(nil, word)}
	if m.moves[word[0]].order == 2*len(word) {
		p.inverse = word
	}
	for s := range site(m.sites()) {
		if m.source(word, s) != s {
			p.moved = append(p.moved, s)
			m.touching[s] = append(m.touching[s], int32(len(m.powers)))
		}
	}
	m.powers = append(m.powers, p)
}

// mine shelves each inner move, each commutator [a, b] that leaves the skeleton alone, and each
// commutator [a, u b u⁻¹] that is a 3-cycle.
func (m *miner) mine(ctx context.Context) error {
	for _, b := range m.powers {
		if len(b.word) == 1 && m.moves[b.word[0]].inner {
			m.shelves.add(m.board, b.word, b.moved)
		}
		m.mineWith(b.word, b.inverse, b.moved, 0)
		for _, u := range m.powers {
			if clock.Spend(ctx, 250*len(m.powers)) {
				return ctx.Err()
			}
			if !m.moves[u.word[0]].commutes[b.word[0]] {
				m.mineConjugate(u.word, u.inverse, b)
			}
		}
	}
	for _, o := range m.orbits {
		if err := m.minePrivate(ctx, o); err != nil {
			return err
		}
	}
	return nil
}

func (m *miner) mineConjugate(setUp, undo puzzle.Word, b power) {
	moved := make([]site, len(b.moved))
	for i, s := range b.moved {
		moved[i] = m.source(setUp, s)
	}
	m.mineWith(slices.Concat(setUp, b.word, undo), slices.Concat(setUp, b.inverse, undo), moved, len(setUp))
}

// mineWith tries the commutator of each power with a word, which begins with so many set-up moves.
func (m *miner) mineWith(word, inverse puzzle.Word, moved []site, setUp int) {
	for _, s := range moved {
		for _, a := range m.touching[s] {
			m.overlaps[a] = append(m.overlaps[a], s)
		}
	}
	for i, overlap := range m.overlaps {
		m.overlaps[i] = overlap[:0]
		a := &m.powers[i]
		tooLong := 2*(len(a.word)+len(word)) > longestMacro
		if tooLong || len(overlap) == 0 || m.moves[a.word[0]].commutes[word[0]] {
			continue
		}
		if setUp > 0 && !m.inOneOrbit(overlap) {
			continue
		}
		m.word = append(append(m.word[:0], a.word...), word...)
		m.word = append(append(m.word, a.inverse...), inverse...)
		most := m.places / bulkPart
		if setUp > 0 {
			most = 3
		}
		if !m.findChanged(overlap, most, a.word, word) {
			continue
		}
		// The other rotations turn up as commutators in their own right.
		for range len(a.word) + setUp {
			m.shelves.add(m.board, m.word, m.changed)
			m.rotate()
		}
	}
}

func (m *miner) inOneOrbit(sites []site) bool {
	for _, s := range sites {
		if int(s) >= m.places || m.orbitOf[s] != m.orbitOf[sites[0]] {
			return false
		}
	}
	return true
}

// findChanged lists the sites that the commutator of a and b changes. Those lie in the overlap of the two,
// or one step from it. It reports false if there are none, more than most, or any in the skeleton.
func (m *miner) findChanged(overlap []site, most int, a, b puzzle.Word) bool {
	m.visit++
	m.changed = m.changed[:0]
	for _, shared := range overlap {
		for _, s := range [...]site{shared, m.source(a, shared), m.source(b, shared)} {
			if m.marks[s] == m.visit || m.source(m.word, s) == s {
				continue
			}
			if int(s) >= m.places || len(m.changed) == most {
				return false
			}
			m.marks[s] = m.visit
			m.changed = append(m.changed, s)
		}
	}
	return len(m.changed) > 0
}

// rotate takes the first move of the word in hand to its end.
func (m *miner) rotate() {
	first := m.word[0]
	copy(m.word, m.word[1:])
	m.word[len(m.word)-1] = first
	for i, s := range m.changed {
		m.changed[i] = m.moves[m.moves[first].inverse].perm[s]
	}
}
