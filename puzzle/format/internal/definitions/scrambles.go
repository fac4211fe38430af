package definitions

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

var (
	// scrambleSign is the first line of twsearch's scramble file, comments and ksolve's options aside.
	scrambleSign = later.Regexp(`^(\s*(#.*|(Slack|MaxDepth|QTM|HTM)\b.*|MoveLimits\b(?s:.*?)\bEnd\b.*)\n)*` +
		`\s*(Scramble|ScrambleState|ScrambleAlg|StartState|RandomScramble)[ \t]+[^\s,;]+[ \t]*(#.*)?\n`)
	// patternSign is the start of a KPattern of cubing.js: an orbit's name, and then its pieces.
	patternSign = later.Regexp(
		`^\s*\{\s*("\$schema"\s*:\s*"[^"]*"\s*,\s*)?"[^"]+"\s*:\s*\{\s*"(pieces|orientation|orientationMod)"\s*:\s*\[`)
)

// IsScrambles reports whether a file that starts with head is one for a Scrambler.
func IsScrambles(head []byte) bool {
	text, _ := textfile.Read(bytes.NewReader(head[:min(len(head), 64<<10)])) // a character may be cut in two
	// A table may have a title such as "Scramble list", but no End. A long head may stop before the first End.
	ends := bytes.Contains(text, []byte("End")) || len(head) >= 4<<10 && !bytes.Contains(text, []byte(","))
	return scrambleSign().Match(text) && ends || patternSign().Match(text)
}

// A Scrambler turns the scrambles of twsearch and cubing.js into states of one puzzle.
type Scrambler struct {
	// notes has a line for each thing that Read has passed over. A slice would keep Scramblers from being compared.
	notes string

	puzzle *puzzle.Puzzle
	pieces *piecePuzzle // nil unless the puzzle was defined by its pieces
}

// NewScrambler returns a Scrambler for p, whose file is definition, or nil if it has none.
func NewScrambler(p *puzzle.Puzzle, definition []byte, fileName string) (*Scrambler, error) {
	if definition == nil {
		return &Scrambler{puzzle: p}, nil
	}
	text, err := textfile.Read(bytes.NewReader(definition))
	if err != nil {
		return nil, err
	}
	_, pieces, err := readDefinitions(text, fileName)
	return &Scrambler{puzzle: p, pieces: pieces}, err
}

// Read returns a row for each Scramble, ScrambleState and ScrambleAlg of twsearch's scramble file, with
// its name as the id, or one row for a KPattern in JSON. A scramble that is wrong is a row with an Err.
func (s *Scrambler) Read(r io.Reader) (rows []tables.Row, err error) {
	text, err := textfile.Read(r)
	if err != nil {
		return nil, err
	}
	if patternSign().Match(text) {
		state, err := s.pattern(text)
		return []tables.Row{{ID: "0", Line: 1, State: state}}, err
	}
	lines, err := twsLines(text)
	if err != nil {
		return nil, err
	}
	for len(lines) > 0 {
		start := lines[0]
		if count := s.passOption(lines); count > 0 {
			lines = lines[count:]
			continue
		}
		if !startsScramble(start) {
			return nil, start.fault("expected Scramble, ScrambleState or ScrambleAlg and a name, but found %.40q",
				start)
		}
		end := 1
		for end < len(lines) && lines[end-1].words[0] != "End" && !startsScramble(lines[end]) {
			end++
		}
		row := tables.Row{ID: strings.Join(start.words[1:], " "), Line: start.number}
		row.State, row.Err = s.scramble(start, lines[1:end])
		rows = append(rows, row)
		lines = lines[end:]
	}
	return rows, nil
}

// ksolveOptions say what to do here in place of each of ksolve's options.
var ksolveOptions = map[string]string{
	"Slack":      "each scramble gets one path, the shortest that is found",
	"MaxDepth":   "a search is limited by --time, so a path may be longer",
	"QTM":        "--metric says how moves are counted",
	"HTM":        "give --metric half-turn to count a move's powers as one",
	"MoveLimits": "a path may use any move any number of times, unless --moves leaves it out",
}

// passOption returns how many of the lines are an option of ksolve's, and leaves a note on its first use.
func (s *Scrambler) passOption(lines []twsLine) (count int) {
	option := lines[0].words[0]
	instead, isOption := ksolveOptions[option]
	if !isOption {
		return 0
	}
	if note := "ksolve's option " + option + " was passed over: " + instead; !slices.Contains(s.Notes(), note) {
		s.notes += note + "\n"
	}
	if option != "MoveLimits" {
		return 1
	}
	end := slices.IndexFunc(lines, func(l twsLine) bool { return l.words[0] == "End" || startsScramble(l) })
	if end < 0 || lines[end].words[0] != "End" {
		return 0
	}
	return end + 1
}

func startsScramble(l twsLine) bool {
	keywords := []string{"Scramble", "ScrambleState", "ScrambleAlg", "StartState", "RandomScramble"}
	return len(l.words) > 1 && slices.Contains(keywords, l.words[0])
}

var errNoPieces = puzzle.Invalid("a scramble that lists pieces needs the puzzle's .tws or KPuzzle file as -p")

// scramble reads the lines after start, the last of which should be End.
func (s *Scrambler) scramble(start twsLine, body []twsLine) (puzzle.State, error) {
	if len(body) == 0 || body[len(body)-1].words[0] != "End" {
		return nil, start.fault("%s has no End", start.words[0])
	}
	if start.words[0] == "RandomScramble" {
		return nil, puzzle.Invalid("RandomScramble gives no state; `cayleyctl scramble` draws some")
	}
	if start.words[0] == "ScrambleAlg" {
		var moves strings.Builder
		for _, l := range body[:len(body)-1] {
			moves.WriteString(l.String() + "\n")
		}
		expression, err := s.puzzle.ParseExpression(moves.String())
		if err != nil {
			return nil, err
		}
		return s.puzzle.Permute(s.puzzle.Goal(nil), expression.Perm())
	}
	if s.pieces == nil {
		return nil, errNoPieces
	}
	file := twsFile{s.pieces, body}
	leftOut := slices.Clone(s.pieces.solved) // twsearch gives such a set its solved pieces, but no twists
	for i := range leftOut {
		leftOut[i].twists = make([]int, len(leftOut[i].pieces))
	}
	placements, err := file.block(start, leftOut)
	if err != nil {
		return nil, err
	}
	return s.pieces.scrambled(placements)
}

func (s *Scrambler) pattern(text []byte) (puzzle.State, error) {
	if s.pieces == nil {
		return nil, errNoPieces
	}
	root, err := parseDocument(text)
	if err != nil {
		return nil, err
	}
	placements, err := s.pieces.readPlacements(root, slices.Clone(s.pieces.solved))
	if err != nil {
		return nil, err
	}
	return s.pieces.scrambled(placements)
}

// Notes name what Read has passed over.
func (s *Scrambler) Notes() []string {
	return strings.FieldsFunc(s.notes, func(r rune) bool { return r == '\n' })
}
