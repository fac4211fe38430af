// Package notation reads words as group theorists and cubers write them. It knows only names, and
// turns text into a list of letters, each a generator or the inverse of one:
//
//	var alphabet notation.Alphabet
//	alphabet.Add("a", 0)
//	alphabet.Add("b", 1)
//	letters, _, err := alphabet.Parse("a*b^-1*(a*b)^2", 100) // a b' a b a b
//
// The grammar, in which spaces, dots, commas, semicolons and * part the items of a sequence:
//
//	sequence = { item }
//	item     = ( run | group ) { suffix }
//	run      = names with nothing between them, each perhaps with a count or a prime: RU2R'
//	group    = "(" sequence ")" | "{" sequence "}" | "[" sequence "]"
//	         | "[" sequence "," sequence "]"      the cubers' commutator, A B A' B'
//	         | "[" sequence ":" sequence "]"      the cubers' conjugate, A B A'
//	         | "Comm(" sequence "," sequence ")"  GAP's commutator, A' B' A B
//	suffix   = "'" | count | "^" integer | "**" integer | "×" count | "x" count | "*" count | "⁻¹"
//	         | "^" ( run | group )                GAP's conjugate, B' A B
//
// A name may itself contain brackets, digits or a prime, as R[1,3], R2 and U' do, and a name always
// wins over notation. Reading takes time in proportion to the text and the letters that it makes.
package notation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A Letter is a generator or its inverse.
type Letter uint32

// Of returns the letter of a generator, which the caller numbers from 0.
func Of(generator int) Letter { return Letter(generator << 1) }

// Generator returns the number of the letter's generator.
func (l Letter) Generator() int { return int(l >> 1) }

// Inverted reports whether the letter undoes its generator.
func (l Letter) Inverted() bool { return l&1 == 1 }

// invert turns a word into its inverse, in place.
func invert(word []Letter) {
	slices.Reverse(word)
	for i := range word {
		word[i] ^= 1
	}
}

// An Alphabet holds the names that a word may use. The zero value is empty. Once it is filled, it
// may parse concurrently.
type Alphabet struct {
	meanings map[string]meaning
	lengths  []int // of the names, rising
	cubers   bool  // see ForCubers
	// usesX is whether some name starts with x, so that x3 cannot mean three times.
	usesX bool
}

type meaning struct {
	letters []Letter
	alias   bool
}

// Add names a generator.
func (a *Alphabet) Add(name string, generator int) {
	a.add(name, meaning{letters: []Letter{Of(generator)}})
}

// AddAlias names a word. An alias that starts with a digit yields to a count: with the aliases 2
// and 2U, L2 is still L twice, and R2U is R twice and then U.
func (a *Alphabet) AddAlias(name string, word []Letter) {
	a.add(name, meaning{letters: word, alias: true})
}

// ForCubers makes [A, B] a commutator even as a whole text. A name that ends in a prime does that too.
func (a *Alphabet) ForCubers() { a.cubers = true }

func (a *Alphabet) add(name string, m meaning) {
	if name == "" {
		return
	}
	if a.meanings == nil {
		a.meanings = map[string]meaning{}
	}
	// Words are cleaned before they are read, so names are too. One that was clean already has the first claim.
	if cleaned := clean.Text(name); cleaned != name {
		if cleaned == "" || a.has(cleaned) {
			return
		}
		name = cleaned
	}
	a.meanings[name] = m
	if i, known := slices.BinarySearch(a.lengths, len(name)); !known {
		a.lengths = slices.Insert(a.lengths, i, len(name))
	}
	a.cubers = a.cubers || strings.HasSuffix(name, "'")
	a.usesX = a.usesX || strings.HasPrefix(name, "x")
}

func (a *Alphabet) has(name string) bool {
	_, known := a.meanings[name]
	return known
}

// An UnknownError is text that is no name in the alphabet.
type UnknownError struct {
	Name string
	// Position counts the names in the text, from 1.
	Position int
}

func (e *UnknownError) Error() string {
	return fmt.Sprintf("unknown move %q at position %d of the word", limits.Clip(e.Name), e.Position)
}

// respelt joins the lines that GAP broke with a backslash, and makes a raised minus a prime: a⁻² is a'².
var respelt = strings.NewReplacer("\\\n", "", "⁻", "'")

// Parse reads a word of at most limit letters. If the text has a second reading, note says which
// was taken and how to write the other.
func (a *Alphabet) Parse(text string, limit int) (word []Letter, note string, err error) {
	p := &parser{Alphabet: a, text: strings.TrimSpace(clean.Text(respelt.Replace(text))), limit: limit}
	p.text, note = a.withoutCount(p.text)
	if names, isList := a.quotedList(p.text); isList {
		p.text = strings.Join(names, " ")
	}
	if first, second, isList := a.listOfTwo(p.text); isList {
		p.text = first + " " + second
		note = fmt.Sprintf("[%s, %s] is read as a list of two moves. "+
			"For a commutator write it out, or Comm(%[1]s, %[2]s) for GAP's.", first, second)
	}
	if err := p.sequence(""); err != nil {
		return nil, "", err
	}
	return p.word, note, nil
}

// quotedList returns the items of a list as Python or JSON print it: ['R', "U'"]. In Python's list
// an item's closing quote would otherwise be taken for a prime.
func (a *Alphabet) quotedList(text string) (items []string, ok bool) {
	text = strings.TrimPrefix(text, "c") // R's c("R", "U")
	if len(text) < 2 || !slices.Contains([]string{"[]", "()", "{}"}, text[:1]+text[len(text)-1:]) {
		return nil, false
	}
	const between = " ,\t\r\n"
	for rest := strings.Trim(text[1:len(text)-1], between); rest != ""; {
		quote := rest[:1]
		item, after, closed := strings.Cut(rest[1:], quote)
		if quote != `"` && quote != "'" || !closed {
			return nil, false
		}
		items = append(items, item)
		rest = strings.TrimLeft(after, between)
	}
	return items, items != nil
}

// listOfTwo recognises a whole text such as "[L, X]". To cubers that is a commutator. To everyone
// else it is a list, like "[L, X, R]".
func (a *Alphabet) listOfTwo(text string) (first, second string, ok bool) {
	inner, opens := strings.CutPrefix(text, "[")
	inner, closes := strings.CutSuffix(inner, "]")
	if a.cubers || !opens || !closes || a.has(text) {
		return "", "", false
	}
	for i := range min(len(inner), 256) { // a name may have commas of its own
		if inner[i] != ',' {
			continue
		}
		first, second = strings.TrimSpace(inner[:i]), strings.TrimSpace(inner[i+1:])
		if a.has(first) && a.has(second) {
			return first, second, true
		}
	}
	return "", "", false
}
