// Package puzzle describes permutation puzzles: named moves, states, words, the built-in
// families, and the group that the moves generate.
//
// A move acts on a state as new[i] = old[p[i]], and a word runs left to right. A Puzzle never
// changes once made, and is safe for concurrent use.
//
//	p, _ := puzzle.Builtin("topspin:8,4", 0)
//	word, _ := p.ParseWord("L2 X")
//	state, _ := p.Apply(p.Goal(nil), word) // 6 5 4 3 7 8 1 2
//
// The files are:
//
//	puzzle, restrict, unlisted  a checked definition, some of its moves, and moves too many to list
//	perm, cycle, celestial      permutations, and what is measured of a word
//	state, pair, centres        states, and a start with its goal
//	word, expression, replay    words, as they are written and as they act
//	builtin, group              the fronts of internal/catalogue and internal/group
//	json, errors                decoding within the limits, and errors that blame the input
//
// The text of a state is read by puzzle/internal/stateform, and that of a word by puzzle/internal/notation.
// Package puzzle/format reads files.
package puzzle

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// Limits on a definition.
const (
	MaxPoints = limits.MaxPoints // 16,384
	MaxMoves  = limits.MaxMoves  // 65,535
)

// A Generator is a named move.
type Generator struct {
	Name string `json:"name"`
	Perm Perm   `json:"perm"`
}

// A Definition is all that makes a puzzle. Inverses are not implied: a puzzle whose moves lack
// them is directed.
type Definition struct {
	Name  string      `json:"name,omitempty"`
	Moves []Generator `json:"moves"`
	// Goal is the puzzle's own goal. Without one, a state's goal is its labels in sorted order.
	Goal State `json:"goal,omitempty"`
	// Rotations turn the whole puzzle. A word may apply them, but no search does.
	Rotations []Generator `json:"rotations,omitempty"`
	// Aliases are further names that a word may use, each for a short word of moves and rotations,
	// as a cube's Rw is for "R 2R". No search uses them.
	Aliases map[string]string `json:"aliases,omitempty"`
}

// A Fingerprint identifies a list of moves by their permutations, whatever their names.
type Fingerprint [16]byte

func (f Fingerprint) String() string { return hex.EncodeToString(f[:]) }

// A Puzzle is a checked Definition.
type Puzzle struct {
	def         Definition
	signed      bool        // each label covers two points, and its sign says which way it faces
	rule        *shape.Rule // nil unless the moves are too many to list
	byName      map[string]Move
	inverse     []int // per move, the move that undoes it, or -1
	distinct    []Move
	actions     []action // of the moves, and then of the rotations
	ringOrder   Perm     // see findActions
	directed    bool
	fingerprint Fingerprint

	// These are worked out on first use.
	group    func() *group.Group
	alphabet func() (*notation.Alphabet, error)
	byPerm   func() map[string]Move // keyed by Perm.key
}

// New checks a definition. The puzzle keeps its slices, so the caller must not change them.
func New(def Definition) (*Puzzle, error) {
	if len(def.Moves) == 0 {
		return nil, Invalid("the puzzle has no moves")
	}
	n := len(def.Moves[0].Perm)
	if err := CheckSize(n, len(def.Moves)+len(def.Rotations)); err != nil {
		return nil, err
	}
	if def.Goal != nil && len(def.Goal) != n {
		return nil, Invalid("the puzzle's goal has %d labels, but its moves act on %d points", len(def.Goal), n)
	}
	p := &Puzzle{def: def, byName: make(map[string]Move, len(def.Moves))}
	for i, move := range def.Moves {
		if err := checkMove(move, n); err != nil {
			return nil, err
		}
		if _, taken := p.byName[move.Name]; taken {
			return nil, Invalid("two moves are named %q", move.Name)
		}
		p.byName[move.Name] = Move(i)
	}
	if err := p.checkOtherNames(); err != nil {
		return nil, err
	}
	p.relateMoves()
	p.group = sync.OnceValue(p.newGroup)
	p.byPerm = sync.OnceValue(p.indexPerms)
	p.alphabet = sync.OnceValues(p.newAlphabet)
	if len(def.Aliases) > 0 {
		if _, err := p.alphabet(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// CheckSize returns an error if a puzzle of so many points and moves would pass a limit.
func CheckSize(points, moves int) error { return blameInput(limits.CheckSize(points, moves)) }

func tooManyAliases(count int) error {
	return Invalid("the puzzle has %d aliases; the limit is %d", count, MaxMoves)
}

func checkName(name string) error {
	parts := SplitWord(name)
	if len(parts) != 1 || parts[0] != name || strings.ContainsFunc(name, unicode.IsControl) {
		return Invalid("%q cannot name a move: a name is not empty, "+
			"and has no space, dot, double quote or comma outside brackets", name)
	}
	return nil
}

func checkMove(move Generator, n int) error {
	if err := checkName(move.Name); err != nil {
		return err
	}
	if len(move.Perm) != n {
		return Invalid("move %s acts on %d points, but the first move acts on %d", move.Name, len(move.Perm), n)
	}
	seen := make([]bool, n)
	for i, from := range move.Perm {
		if int(from) >= n {
			return Invalid("move %s is not a permutation: entry %d is %d, outside 0..%d", move.Name, i+1, from, n-1)
		}
		if seen[from] {
			return Invalid("move %s is not a permutation: entry %d repeats %d", move.Name, i+1, from)
		}
		seen[from] = true
	}
	return nil
}

// checkOtherNames checks the rotations and the names of the aliases.
func (p *Puzzle) checkOtherNames() error {
	named := map[string]bool{}
	for _, rotation := range p.def.Rotations {
		if err := checkMove(rotation, p.Degree()); err != nil {
			return err
		}
		if _, isMove := p.byName[rotation.Name]; isMove || named[rotation.Name] {
			return Invalid("two moves or rotations are named %q", rotation.Name)
		}
		named[rotation.Name] = true
	}
	if len(p.def.Aliases) > MaxMoves {
		return tooManyAliases(len(p.def.Aliases))
	}
	for name := range p.def.Aliases {
		if err := checkName(name); err != nil {
			return err
		}
		if _, isMove := p.byName[name]; isMove || named[name] {
			return Invalid("the alias %q has the name of a move or rotation", name)
		}
	}
	return nil
}

// relateMoves finds the fingerprint, the inverses, and the moves that a search needs.
func (p *Puzzle) relateMoves() {
	digest := sha256.New()
	digest.Write(binary.LittleEndian.AppendUint32(nil, uint32(p.Degree())))
	first := make(map[string]int, len(p.def.Moves))
	for i, move := range p.def.Moves {
		key := move.Perm.key()
		digest.Write([]byte(key))
		if _, repeated := first[key]; !repeated {
			first[key] = i
			if !move.Perm.IsIdentity() {
				p.distinct = append(p.distinct, Move(i))
			}
		}
	}
	copy(p.fingerprint[:], digest.Sum(nil))
	for _, move := range p.def.Moves {
		inverse, found := first[move.Perm.Inverse().key()]
		if !found {
			inverse = -1
			p.directed = true
		}
		p.inverse = append(p.inverse, inverse)
	}
	p.findActions()
}

func (p *Puzzle) indexPerms() map[string]Move {
	index := make(map[string]Move, len(p.def.Moves))
	for i, move := range slices.Backward(p.def.Moves) { // so that the first of equal moves stays
		index[move.Perm.key()] = Move(i)
	}
	return index
}

// Name returns the puzzle's name, such as "topspin:20,4".
func (p *Puzzle) Name() string { return p.def.Name }

// Degree returns the number of points that the moves act on.
func (p *Puzzle) Degree() int { return len(p.def.Moves[0].Perm) }

// Moves returns the moves, indexed by Move. The caller must not change them.
func (p *Puzzle) Moves() []Generator { return p.def.Moves }

// Rotations returns the turns of the whole puzzle, such as a cube's x, y and z. They are not among
// the moves, and need not include their inverses or products. The caller must not change them.
func (p *Puzzle) Rotations() []Generator { return p.def.Rotations }

// DistinctMoves returns the moves that are neither the identity nor a repeat of an earlier one.
func (p *Puzzle) DistinctMoves() []Move { return slices.Clone(p.distinct) }

// Inverse returns the move that undoes m, if the puzzle has one.
func (p *Puzzle) Inverse(m Move) (Move, bool) { return Move(p.inverse[m]), p.inverse[m] >= 0 }

// Directed reports whether some move has no inverse among the moves.
func (p *Puzzle) Directed() bool { return p.directed }

// Fingerprint returns the first 16 bytes of the SHA-256 of the degree (32 bits) and each move's
// entries (16 bits), little-endian.
func (p *Puzzle) Fingerprint() Fingerprint { return p.fingerprint }
