package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A Puzzle is the puzzle that a command is about, with the flags that say how its states are written.
type Puzzle struct {
	// Text is -p: a built-in name, or a definition file with perhaps #type after it.
	Text string
	// Notation and Table settle what a state, and a file of them, leave open.
	Notation string
	Table    format.TableOptions
	// AnySize is set by the commands that can do without a list of the moves.
	AnySize bool

	moves []string // the lists given to --moves

	// A file is read once, since it may be a pipe.
	path    string
	content []byte
	whole   []api.Puzzle // with all their moves
	chosen  []api.Puzzle // with those of --moves
}

// KeepMoves takes a list that was given to --moves.
func (f *Puzzle) KeepMoves(list string) error {
	if inner, opens := strings.CutPrefix(list, "<"); opens && strings.HasSuffix(inner, ">") {
		list = strings.TrimSuffix(inner, ">") // as cubers write a subgroup
	}
	names := puzzle.SplitWord(list)
	if len(names) == 0 {
		return errors.New("it must name at least one move")
	}
	f.moves = append(f.moves, names...)
	return nil
}

// All returns the puzzles that the flags could mean. Only a file of several, with no #type, gives more than one.
func (f *Puzzle) All() (_ []api.Puzzle, err error) {
	if f.chosen == nil {
		if f.whole, err = f.load(); err != nil {
			return nil, err
		}
		if f.chosen, err = f.restrict(f.whole); err != nil {
			return nil, err
		}
	}
	return slices.Clone(f.chosen), nil
}

func (f *Puzzle) load() (puzzles []api.Puzzle, err error) {
	if f.Text == "" {
		return nil, puzzle.Invalid("name the puzzle with -p, as in -p topspin:20,4")
	}
	path, kind := f.Text, ""
	if at := strings.LastIndex(path, "#"); at >= 0 && !IsFile(path) {
		path, kind = path[:at], path[at+1:]
	}
	_, err = os.Stat(path)
	mistypedName := errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, "/.")
	if puzzle.IsBuiltin(f.Text) || mistypedName {
		return []api.Puzzle{{Name: f.Text}}, nil
	}

	var content bytes.Buffer
	defs, err := ParseFile(path, func(r io.Reader) ([]puzzle.Definition, error) {
		return format.ReadDefinitions(io.TeeReader(r, &content), path)
	})
	if err != nil {
		return nil, err
	}
	f.path, f.content = path, content.Bytes()
	for i := range defs {
		puzzles = append(puzzles, api.Puzzle{Definition: &defs[i]})
	}
	if kind == "" {
		return puzzles, nil
	}
	i := slices.IndexFunc(puzzles, func(p api.Puzzle) bool { return p.String() == kind })
	if i < 0 {
		return nil, puzzle.Invalid("%s has no type %q; its types are %v", path, kind, puzzles)
	}
	return puzzles[i : i+1], nil
}

// restrict applies --moves. A built-in puzzle carries the list in its name, since its size may be left
// to each state. Of a file's several puzzles, those that lack the moves are left out.
func (f *Puzzle) restrict(whole []api.Puzzle) (chosen []api.Puzzle, err error) {
	if f.moves == nil {
		return whole, nil
	}
	list := strings.Join(f.moves, ",")
	if name := whole[0].Name; whole[0].Definition == nil {
		if strings.HasSuffix(name, ">") {
			return nil, puzzle.Invalid("-p %s lists its moves already, so leave out --moves", name)
		}
		return []api.Puzzle{{Name: name + "<" + list + ">"}}, nil
	}
	var lacking []api.Puzzle
	var firstErr error
	for _, p := range whole {
		def, err := p.Definition.Restrict(list)
		if err != nil {
			lacking = append(lacking, p)
			firstErr = cmp.Or(firstErr, puzzle.Invalid("--moves: %w", err))
			continue
		}
		chosen = append(chosen, api.Puzzle{Definition: &def})
	}
	if chosen == nil || len(chosen) == 1 && lacking != nil {
		return nil, cmp.Or(pickOne(f.Text, whole), firstErr)
	}
	if lacking != nil {
		output.Say("Note: the types %v lack some of the moves %s, and are left out", lacking, list)
	}
	return chosen, nil
}

// pickOne returns an error if a file has several puzzles.
func pickOne(file string, puzzles []api.Puzzle) error {
	if len(puzzles) == 1 {
		return nil
	}
	return puzzle.Invalid("%s has several puzzles; pick one, as in %s#%s, out of %v", file, file, puzzles[0], puzzles)
}

// Ref returns the puzzle as a request names it.
func (f *Puzzle) Ref() (api.Puzzle, error) {
	all, err := f.All()
	if err != nil {
		return api.Puzzle{}, err
	}
	return all[0], pickOne(f.Text, all)
}

// One is Ref, but also builds the puzzle. labels is the length of a state, or 0 if there is none.
func (f *Puzzle) One(labels int) (api.Puzzle, *puzzle.Puzzle, error) {
	ref, err := f.Ref()
	if err != nil {
		return api.Puzzle{}, nil, err
	}
	p, err := f.build(ref, labels)
	if err == nil && ref.Definition == nil {
		ref.Name = p.Name()
	}
	return ref, p, err
}

func (f *Puzzle) build(ref api.Puzzle, labels int) (*puzzle.Puzzle, error) {
	if f.AnySize {
		return ref.BuildAnySize(labels)
	}
	return ref.Build(labels)
}

// scrambles reads a file for which format.IsScrambles holds. A scramble may use moves that --moves leaves out.
func (f *Puzzle) scrambles(r io.Reader) ([]format.Row, error) {
	if _, _, err := f.One(0); err != nil {
		return nil, err
	}
	p, err := f.whole[0].Build(0)
	if err != nil {
		return nil, err
	}
	scrambler, err := format.NewScrambler(p, f.content, f.path)
	if err != nil {
		return nil, err
	}
	rows, err := scrambler.Read(r)
	for _, text := range scrambler.Notes() {
		output.Note(text)
	}
	return rows, err
}
