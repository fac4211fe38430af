package orbits

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A draft is a word that solves the skeleton, with a cursor in it.
//
// At the cursor each place has a piece, which the moves before it brought there. It also wants one: the
// piece that the goal has where the moves after the cursor will take it. So a change at the cursor is
// judged from the few places that it touches, however long the word is.
type draft struct {
	*problem
	rng *rand.Rand
	// Both halves of the word are stacks that have the cursor at their top.
	behind, ahead puzzle.Word
	// turned means that the word is being read from its end, with the start and the goal exchanged.
	turned bool
	slots  []slot
	// wrong counts the places of each orbit that do not have what they want, and wrongPoints all their points.
	wrong       []int
	wrongPoints int
	// owed is the sum of fixes that would make every orbit even.
	owed *big.Int

	carried []slot
}

// A slot is the labels of the piece that a place has, and of the one that it wants.
type slot struct{ has, wants uint16 }

func (s slot) right() int { return count(s.has == s.wants) }

func count(truth bool) int {
	if truth {
		return 1
	}
	return 0
}

// newDraft returns a draft with its cursor at the end of a word, after which the parities can be fixed.
func newDraft(p *problem, word puzzle.Word, rng *rand.Rand) *draft {
	d := &draft{problem: p, rng: rng, slots: make([]slot, p.places), carried: make([]slot, p.places)}
	d.owed, _ = p.owedAfter(word)
	for s := range d.slots {
		d.slots[s].has = p.start[s]
	}
	for _, m := range word {
		d.pass(m)
	}
	d.wrong = make([]int, len(p.orbits))
	for s := range d.slots {
		d.slots[s].wants = p.goal[s]
		d.tally(site(s), 1-d.slots[s].right())
	}
	return d
}

func (d *draft) tally(s site, moreWrong int) {
	o := d.orbitOf[s]
	d.wrong[o] += moreWrong
	d.wrongPoints += moreWrong * d.orbits[o].stickers()
}

func (d *draft) length() int { return len(d.behind) + len(d.ahead) }

func (d *draft) solved() bool { return d.wrongPoints <= d.pair.Wildcards }

// word returns the whole word, from the start to the goal.
func (d *draft) word() puzzle.Word {
	word := slices.Concat(d.behind, d.ahead)
	slices.Reverse(word[len(d.behind):])
	if d.turned {
		return d.appendInverse(nil, word)
	}
	return word
}

// advance takes the cursor past one move. At the end of the word it turns round instead, and reports false.
func (d *draft) advance() bool {
	if len(d.ahead) == 0 {
		d.turn()
		return false
	}
	last := len(d.ahead) - 1
	m := d.ahead[last]
	d.ahead = d.ahead[:last]
	d.pass(m)
	return true
}

// pass puts a move behind the cursor, at a random place among those that it commutes with. So in time
// every order of commuting moves is seen.
func (d *draft) pass(m puzzle.Move) {
	move := &d.moves[m]
	slots, carried := d.slots, d.carried[:len(move.from)]
	for i, from := range move.from {
		carried[i] = slots[from]
	}
	for i, to := range move.to {
		slots[to] = carried[i]
	}
	d.behind = d.push(d.behind, m, true)
}

func (d *draft) turn() {
	d.turned = !d.turned
	d.ahead, d.behind = d.behind, d.ahead
	for i, m := range d.ahead {
		d.ahead[i] = d.moves[m].inverse
	}
	for i, s := range d.slots {
		d.slots[i] = slot{has: s.wants, wants: s.has}
	}
}

// push adds a move to a stack. It cancels across commuting moves, and goes the short way round.
func (d *draft) push(stack puzzle.Word, m puzzle.Move, shuffle bool) puzzle.Word {
	move := &d.moves[m]
	run, times := len(stack), 1
	for ; run > 0 && move.commutes[stack[run-1]]; run-- {
		switch stack[run-1] {
		case move.inverse:
			return slices.Delete(stack, run-1, run)
		case m:
			times++
		}
	}
	if 2*times > move.order || 2*times == move.order && shuffle && d.rng.Uint64()&1 == 0 {
		stack = stack[:run+len(slices.DeleteFunc(stack[run:], func(other puzzle.Move) bool { return other == m }))]
		for range move.order - times {
			stack = append(stack, move.inverse)
		}
		return stack
	}
	if shuffle && run < len(stack) {
		return slices.Insert(stack, run+d.rng.IntN(len(stack)-run+1), m)
	}
	return append(stack, m)
}

// divide puts the inverse of a macro ahead of the cursor. If the word goes on as the macro begins, those moves
// cancel. Each place of to then wants what that of from did.
func (d *draft) divide(macro puzzle.Word, to, from []site) {
	for _, m := range macro {
		d.ahead = d.push(d.ahead, d.moves[m].inverse, false)
	}
	if len(macro) == 1 {
		d.owed.Xor(d.owed, d.sums[macro[0]])
	}
	for i, s := range from {
		d.carried[i] = d.slots[s]
	}
	for i, s := range to {
		before := d.slots[s].right()
		d.slots[s].wants = d.carried[i].wants
		d.tally(s, before-d.slots[s].right())
	}
}

// gain returns how many more places of to would be right if they wanted what those of from do. It gives up
// once so many more are wrong.
func (d *draft) gain(to, from []site, hopeless int) (gain int) {
	for i, s := range to {
		here := d.slots[s]
		gain += count(here.has == d.slots[from[i]].wants) - here.right()
		if gain <= -hopeless {
			return -len(to)
		}
	}
	return gain
}

// cycleGain is gain for a 3-cycle.
func cycleGain(x, y, z slot) int {
	return count(x.has == y.wants) + count(y.has == z.wants) + count(z.has == x.wants) -
		x.right() - y.right() - z.right()
}

// become makes a draft a copy of another, with its own random numbers.
func (d *draft) become(other *draft) {
	d.behind = append(d.behind[:0], other.behind...)
	d.ahead = append(d.ahead[:0], other.ahead...)
	d.turned = other.turned
	copy(d.slots, other.slots)
	copy(d.wrong, other.wrong)
	d.wrongPoints = other.wrongPoints
	d.owed = new(big.Int).Set(other.owed)
}
