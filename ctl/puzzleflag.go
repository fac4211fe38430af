package ctl

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A puzzleFlag is -p and --moves. -p is a built-in name, or a definition file with perhaps #type after it.
type puzzleFlag struct {
	text     string
	moves    []string // the lists given to --moves
	notation string   // --notation, for the commands that read states
	// anySize is set by the commands that can do without a list of the moves.
	anySize bool

	// A file is read once, since it may be a pipe.
	path    string
	content []byte
	whole   []api.Puzzle // with all their moves
	chosen  []api.Puzzle // with those of --moves
}

func (f *puzzleFlag) add(cmd *cobra.Command) {
	f.addPuzzleOnly(cmd)
	cmd.Flags().Func("moves", "`list` of the only moves to use, as in R,U; R brings along R' or -R", f.keepMoves)
}

// addPuzzleOnly is for a command whose --moves means something else.
func (f *puzzleFlag) addPuzzleOnly(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.text, "puzzle", "p", "",
		"the `puzzle`: topspin:N,K, lrx:N and so on (see \"puzzle list\"), or a definition file")
	_ = cmd.RegisterFlagCompletionFunc("puzzle", completeFamilies) // only fails for a flag that does not exist
}

func completeFamilies(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, family := range puzzle.Families() {
		names = append(names, family.Name+":\t"+family.Usage)
	}
	return names, cobra.ShellCompDirectiveNoSpace
}

func (f *puzzleFlag) keepMoves(list string) error {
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

// all returns the puzzles that the flags could mean. Only a file of several, with no #type, gives more than one.
func (f *puzzleFlag) all() (_ []api.Puzzle, err error) {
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

func (f *puzzleFlag) load() (puzzles []api.Puzzle, err error) {
	if f.text == "" {
		return nil, puzzle.Invalid("name the puzzle with -p, as in -p topspin:20,4")
	}
	path, kind := f.text, ""
	if at := strings.LastIndex(path, "#"); at >= 0 && !isFile(path) {
		path, kind = path[:at], path[at+1:]
	}
	_, err = os.Stat(path)
	mistypedName := errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, "/.")
	if puzzle.IsBuiltin(f.text) || mistypedName {
		return []api.Puzzle{{Name: f.text}}, nil
	}

	var content bytes.Buffer
	defs, err := parseFile(path, func(r io.Reader) ([]puzzle.Definition, error) {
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
func (f *puzzleFlag) restrict(whole []api.Puzzle) (chosen []api.Puzzle, err error) {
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
		return nil, cmp.Or(pickOne(f.text, whole), firstErr)
	}
	if lacking != nil {
		say("Note: the types %v lack some of the moves %s, and are left out", lacking, list)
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

// one returns the puzzle, and also builds it. labels is the length of a state, or 0 if there is none.
func (f *puzzleFlag) one(labels int) (api.Puzzle, *puzzle.Puzzle, error) {
	all, err := f.all()
	if err == nil {
		err = pickOne(f.text, all)
	}
	if err != nil {
		return api.Puzzle{}, nil, err
	}
	ref := all[0]
	p, err := f.build(ref, labels)
	if err == nil && ref.Definition == nil {
		ref.Name = p.Name()
	}
	return ref, p, err
}

func (f *puzzleFlag) build(ref api.Puzzle, labels int) (*puzzle.Puzzle, error) {
	if f.anySize {
		return ref.BuildAnySize(labels)
	}
	return ref.Build(labels)
}

// scrambles reads a file for which format.IsScrambles holds. A scramble may use moves that --moves leaves out.
func (f *puzzleFlag) scrambles(r io.Reader) ([]format.Row, error) {
	if _, _, err := f.one(0); err != nil {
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
		note(text)
	}
	return rows, err
}
