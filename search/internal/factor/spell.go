package factor

import (
	"cmp"
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// MaxTablePoints is the size of the largest puzzle that has a table.
const MaxTablePoints = 700

var tableKey = learn.TableKey[*Table]{Name: "words"}

// ObtainTable returns the puzzle's table, from memory or the archive, or works on it until it is
// complete. With thorough it goes on shortening it. The work is kept even if ctx ends first, and
// the error is then ErrNoMethod. saved gives the outcome of storing it, and is nil if nothing changed.
func ObtainTable(ctx context.Context, t *task.Task, thorough bool) (table *Table, saved <-chan error, err error) {
	if held, ok := tableKey.Held(t.Visit.Site); ok && held.complete && !thorough {
		return held, nil, nil
	}
	order, err := t.Puzzle.Order(ctx)
	if err != nil || t.Degree() > MaxTablePoints {
		return nil, nil, ErrNoMethod
	}
	table, err = tableKey.Update(ctx, t.Visit.Site, func(held *Table, _ *budget.Lease) (*Table, error) {
		if held == nil {
			held = loadTable(t)
			elements, _ := held.measure()
			held.complete = elements.Cmp(order) == 0
		}
		if held.complete && !thorough {
			return held, nil
		}
		next, share := held.clone(), 0.25
		if thorough {
			share = 0.002
		}
		next.improve(ctx, order, share)
		saved = learn.Save(t.Visit.Site, learn.KindWords, next.Bytes(), next.records)
		return next, nil
	})
	if err == nil && !table.complete {
		err = ErrNoMethod
	}
	return table, saved, err
}

// records has each word under its number, 4 bytes big-endian. Reading sifts them in afresh, so
// nothing about the table is taken on trust.
func (t *Table) records(yield func(key, value []byte) bool) {
	for i, e := range t.entries() {
		if !yield(binary.BigEndian.AppendUint32(nil, uint32(i)), learn.AppendList(nil, e.word)) {
			return
		}
	}
}

func loadTable(t *task.Task) *Table {
	s := &sifter{Table: newTable(t.Graph), scratch: t.Make(2)}
	learn.Scan(t.Visit.Site, learn.KindWords, func(_, value []byte) bool {
		d := learn.Decoder{Rest: value}
		if word := learn.List[puzzle.Move](&d, t.Count(t.Forward)); d.OK() {
			s.limit = max(s.limit, len(word))
			s.sift(s.spell(word))
		}
		return true
	})
	return s.Table
}

// SpellBytes estimates the memory of Spell.
func (t *Table) SpellBytes(width int) int64 {
	return int64(width) * int64(2*t.g.Stride()+10*len(t.base)+512)
}

// Spell returns a path from a start to a goal that begins with one of some ways. Where labels repeat,
// each level has several entries that fit, and a beam of so many partial solutions chooses among
// them. It reports false if the choices all ran into a parity that the goal does not have.
func (t *Table) Spell(ctx context.Context, start, goal kernel.Rows, ways []puzzle.Word, width int) (puzzle.Word, bool) {
	g := t.g
	_, mean := t.measure()
	// A point that is right already is priced at half of what a level costs.
	price := 0.5 * mean / float64(max(1, len(t.base)))
	var rows, next kernel.Rows
	var lengths []int32
	for _, way := range ways {
		rows, lengths = append(rows, g.After(start, way)...), append(lengths, int32(len(way)))
	}
	history, child := make([][]choice, len(t.base)), g.Make(1)
	var fits []fit
	for i, point := range t.base {
		want, places := g.At(goal, int(point)), []int{}
		for from, e := range t.levels[i] {
			if e != nil {
				places = append(places, from)
			}
		}
		fits = fits[:0]
		for parent, length := range lengths {
			state := g.Row(rows, parent)
			for _, from := range places {
				if e := t.levels[i][from]; g.At(state, from) == want {
					g.Compose(child, state, e.perm)
					f := fit{choice{int32(parent), int32(from)}, length + int32(len(e.word)), 0}
					f.cost = float32(f.length) + float32(price*float64(differences(child, goal)))
					fits = append(fits, f)
				}
			}
		}
		if ctx.Err() != nil {
			width = min(width, 4)
		}
		slices.SortFunc(fits, func(a, b fit) int { return cmp.Compare(a.cost, b.cost) })
		seen := make(map[uint64]struct{}, min(width, len(fits))) // a false match only loses a choice
		next, lengths = next[:0], lengths[:0]
		for _, f := range fits {
			g.Compose(child, g.Row(rows, int(f.parent)), t.levels[i][f.from].perm)
			if seen[g.HashOne(child)] = struct{}{}; len(seen) > len(lengths) {
				next, lengths, history[i] = append(next, child...), append(lengths, f.length), append(history[i], f.choice)
			}
			if len(lengths) == width {
				break
			}
		}
		rows, next = next, rows
	}
	if len(lengths) == 0 {
		return nil, false
	}
	parts, at := make([]puzzle.Word, len(t.base)+1), int32(0)
	for i, choices := range slices.Backward(history) {
		parts[i+1], at = t.levels[i][choices[at].from].word, choices[at].parent
	}
	parts[0] = ways[at]
	return shorten.Algebraic(g, slices.Concat(parts...)), true
}

// A choice is an entry of a level, by its place, after a partial solution of the level before.
type choice struct{ parent, from int32 }

type fit struct {
	choice
	length int32
	cost   float32
}

// differences counts the bytes in which two rows differ, eight at a time.
func differences(a, b kernel.Rows) (count int) {
	const low = 0x7f7f7f7f7f7f7f7f
	for i := 0; i < len(a); i += 8 {
		x := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:])
		count += bits.OnesCount64((x&low + low | x) &^ low)
	}
	return count
}
