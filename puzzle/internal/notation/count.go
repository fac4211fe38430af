package notation

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
)

// solversCount is what cube solvers print after a solution: (20f), (18f*), (24q, 20f) or (12 HTM).
var solversCount = later.Regexp(
	`^\((\d+)` + countUnit + `(?:, ?\d+` + countUnit + `)*\)$`)

const countUnit = ` ?(?:[fqhs]|(?i:[fqhse]tm|moves?))\*?`

// withoutCount removes a solver's count from the end of a word. On a cube 2f is also a move, and then it
// is a count only if that many moves stand before it.
func (a *Alphabet) withoutCount(text string) (word, note string) {
	at := strings.LastIndexByte(text, '(')
	if at < 0 {
		return text, ""
	}
	word, count := text[:at], text[at:]
	match := solversCount().FindStringSubmatch(count)
	if match == nil || a.has(count) {
		return text, ""
	}
	inside := parser{Alphabet: a, text: count, limit: maxNesting}
	if inside.sequence("") != nil {
		return word, ""
	}
	moves := 0
	for range strings.FieldsFuncSeq(word, isSeparator) {
		moves++
	}
	if strconv.Itoa(moves) != match[1] {
		return text, ""
	}
	return word, fmt.Sprintf("%s is read as a solver's count of the moves. "+
		"If it is a move, leave out its brackets.", count)
}
