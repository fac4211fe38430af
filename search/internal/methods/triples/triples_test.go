package triples

import (
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestEveryWordOfTheTableIsItsThreeCycle(t *testing.T) {
	for _, name := range []string{"topspin:14,6", "topspin:14,7", "rings:8,2,8,3"} {
		work, _ := methodtest.Random(name, 1).Disguised(1).Task(t)
		table := methodtest.Must(usableTable(t.Context(), work))
		n := uint16(work.Degree())
		known := 0
		for code := range n * n * n {
			p := triple{code / n / n, code / n % n, code % n}
			length := int(table.lengths[table.index(p)])
			if length == unknown {
				continue
			}
			known++
			want := puzzle.Identity(int(n))
			want[p[1]], want[p[2]] = p[0], p[1]
			want[p[0]] = p[2]
			if word, _ := table.appendWord(nil, p, nil); len(word) != length || !slices.Equal(work.Puzzle.Perm(word), want) {
				t.Fatalf("%s: %v has the word %v, for a length of %d", name, p, word, length)
			}
		}
		// An odd window keeps tokens on the 7 even or the 7 odd places.
		want := map[bool]int{false: 14 * 13 * 12, true: 2 * 7 * 6 * 5}[name == "topspin:14,7"]
		if known != want {
			t.Errorf("%s: %d triples, want %d", name, known, want)
		}
	}
}

func TestGreedyPathsOnWideWindows(t *testing.T) {
	for name, most := range map[string]int{"topspin:30,12": 350, "topspin:31,15": 380, "topspin:50,25": 520, "topspin:140,60": 4500} {
		if path := methodtest.Random(name, 1).Find(t, Method); len(path) > most {
			t.Errorf("%s: %d moves", name, len(path))
		}
	}
}

func TestABeamBeatsTheGreedyDescent(t *testing.T) {
	c := methodtest.Random("topspin:30,12", 1)
	work, _ := c.Task(t)
	s := newSearch(work, methodtest.Must(usableTable(t.Context(), work)), work.Rand(1))
	drafts := s.roots(t.Context(), &kind{random: 20}, 1)
	for range drafts[0].needs() {
		drafts = s.advance(t.Context(), drafts, 500)
	}
	if path := drafts[0].word; !c.SolvedBy(path) || len(path) > 250 {
		t.Errorf("%d moves", len(path))
	}
}
