package format

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cayleyd/cayleyd/puzzle"
)

// describe gives a table's rows as "id=state>goal", or "line!" for a bad one.
func describe(text string) (string, error) {
	table, err := ReadStates(strings.NewReader(text))
	if err != nil {
		return "", err
	}
	var rows []string
	for row, err := range table.Rows() {
		switch {
		case err != nil:
			return "", err
		case row.Err != nil:
			rows = append(rows, fmt.Sprint(row.Line, "!"))
		default:
			rows = append(rows, strings.TrimSuffix(fmt.Sprintf("%s=%s>%s", row.ID, row.State, row.Goal), ">"))
		}
	}
	return strings.Join(rows, " | "), nil
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const plain, named, numbered = "id,state\na,3 1 2\nb,2 3 1\n", "a=3 1 2 | b=2 3 1", "0=3 1 2 | 1=2 3 1"
	for name, c := range map[string][2]string{
		"plain":            {plain, named},
		"mark and CRLF":    {"\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"), named},
		"CR":               {strings.ReplaceAll(plain, "\n", "\r"), named},
		"UTF-16":           {utf16(plain, unicode.LittleEndian, unicode.UseBOM), named},
		"UTF-16, no mark":  {utf16(plain, unicode.BigEndian, unicode.IgnoreBOM), named},
		"tabs":             {"ID\tInitial State\na\t3,1,2\nb\t2,3,1", named},
		"semicolons":       {"sep=;\nPermutation;Id\n3,1,2;a\n2,3,1;b", named},
		"title and blanks": {"The state of my puzzles\n,,\nid,state,\n\na,\"3,1,2\",\n,,\nb,\"2;3;1\",\n", named},
		"unquoted commas":  {"id,state\na,3,1,2\nb,2,3,1", named},
		"cell with break":  {"id,note,state\na,\"two\nlines\",3 1 2\nb,,2 3 1", named},
		"no header":        {"3 1 2\n[2, 3, 1]\n", numbered},
		"no header, title": {"My states\n3,1,2\n2,3,1\n", numbered},
		"no header, ids":   {"a,3 1 2\nb,2 3 1\n", named},
		"one column":       {"state\n\"3,1,2\"\n2,3,1\n", numbered},
		"write.csv":        {"\"\",\"V1\",\"V2\",\"V3\"\n\"a\",3,1,2\n\"b\",2,3,1\n", named},
		"write.table":      {"\"V1\" \"V2\" \"V3\"\n\"a\" 3 1 2\n\"b\" 2 3 1\n", named},
		"goal":             {"start,goal\n3 1 2,2 1 3\n", "0=3 1 2>2 1 3"},
		"guarded id":       {"id,state\n'=A1,3 1 2\n", "=A1=3 1 2"},
		"bad rows":         {"id,state\na,\"3 1 2\nb,\nc,1 2,extra\nd\xe9,1 2\ne,2 1", "2! | 3! | 4! | 5! | e=2 1"},
	} {
		if got, err := describe(c[0]); err != nil || got != c[1] {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c[1])
		}
	}
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*puzzle.InputError](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an InputError with %q", err, want)
	}
}

func TestAmbiguousTables(t *testing.T) {
	for text, want := range map[string]string{
		"state,permutation\n1 2,2 1": `line 1: the columns "state" and "permutation"`,
		"1 2 3,3 2 1\n":              "2 cells that could be a state",
		"PK\x03\x04 a workbook":      "save it as CSV",
		"\n\n":                       "no rows",
	} {
		_, err := describe(text)
		wantRefusal(t, err, want)
	}
}

func TestPathsAreMatchedToRows(t *testing.T) {
	row := Row{ID: "7", State: puzzle.State{"1", "0", "2"}}
	for _, text := range []string{
		"id,moves\n6,L\n7,X\n", "permutation,solution\n\"0,1,2\",\n\"1,0,2\",X\n", "n,solution\n2,L\n3,X\n", `{"id":"7","path":["X"]}`,
	} {
		paths, err := ReadPaths(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		if found, ok := paths.For(row); !ok || found.Path != "X" {
			t.Errorf("%q: got %v", text, found)
		}
	}
}

var definitions = map[string][2]string{
	"cycles.yaml": {"moves:\n  a: (1 2 3)\n  b: [[3, 4]]\ninverses: true\ngoal: x x y z", "a[2 0 1 3] -a[1 2 0 3] b[0 1 3 2] x x y z"},
	"arrays.json": {"{\n\t\"moves\": {\"b\": [2, 3, 1], \"a\": [0, 2, 1]}\n}", "b[1 2 0] a[0 2 1] "},
	"info.json":   {`{"central_state": [0, 0, 1], "generators": {"z": [1, 2, 0]}}`, "z[1 2 0] 0 0 1"},
	"info.csv":    {"puzzle_type,allowed_moves\nt,\"{'l': [1, 2, 0], 'f': [1, 0, 2]}\"\n", "l[1 2 0] -l[2 0 1] f[1 0 2] -f[1 0 2] "},
	"p.gap":       {"# c\nM_M_A:=( 1, 2,\n 3);\nB:=(1,2);\nGen:=[\nM_M_A];\nip:=[[1,3],[2],[4]];", "A[2 0 1 3] -A[1 2 0 3] 0 1 0 2"},
	// The twist of a Move goes with the piece that leaves; that of a MoveTransformation with its new place.
	"old.tws": {"Name T\nSet C 2 2\nSolved\nC\n1 2\nEnd\nMove M\nC\n2 1\n1 0\nEnd", "M[2 3 1 0] M'[3 2 0 1] 1/0 1/1 2/0 2/1"},
	"new.tws": {"Set C 2 2\nSet E 2 1\nStartState\nE\n0 0\nEnd\nMoveTransformation M\nC\n1 0\n1 0\nEnd", "M[3 2 0 1 4 5] M'[2 3 1 0 4 5] C1/0 C1/1 C2/0 C2/1 E1 E1"},
}

func TestDefinitions(t *testing.T) {
	for file, c := range definitions {
		for _, name := range []string{file, "unnamed"} {
			defs, err := ReadDefinitions(strings.NewReader("\ufeff"+strings.ReplaceAll(c[0], "\n", "\r\n")), name)
			if err != nil {
				t.Errorf("%s as %s: %v", file, name, err)
				continue
			}
			got := ""
			for _, move := range defs[0].Moves {
				got += fmt.Sprint(move.Name, move.Perm, " ")
			}
			if got += defs[0].Goal.String(); got != c[1] {
				t.Errorf("%s as %s: got %q, want %q", file, name, got, c[1])
			}
		}
	}
}

func TestWhatIsNotSupportedIsRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{"a.tws", "Set C 2 1\nIllegal C 1 2", `line 2: "Illegal C 1 2" is not supported`},
		{"a.tws", "Set C 2 2\nSolved\nC\n1 2\n? 0\nEnd", "line 5: orientations that do not matter"},
		{"a.tws", "Set C 2 1\nSolved\nC\n1 2\nEnd\nMove M\nC\n1 1\nEnd", "line 6: move M repeats"},
		{"a.gap", "a:=(1,2);\nb:=a*a;", `line 2: "b:=a*a" is not supported`},
		{"a.gap", "a:=(1,2)(2,3);", "line 1: move a has the point 2 twice"},
		{"a.yaml", "moves:\n  a: (1 2)\ncost: 2", "line 3: cost: this key is not supported"},
		{"a.yaml", "moves:\n  a: [0, 1]\n  b: [0, 2, 1]", "line 2: move a has 2 entries"},
		{"a.json", strings.Repeat("[", 100), "nested deeper"},
	} {
		_, err := ReadDefinitions(strings.NewReader(c[1]), c[0])
		wantRefusal(t, err, c[2])
	}
}

func FuzzDefinitions(f *testing.F) {
	for file, c := range definitions {
		f.Add(c[0], file)
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		defs, err := ReadDefinitions(strings.NewReader(text), name)
		if err != nil {
			wantRefusal(t, err, "")
		} else if _, err := puzzle.New(defs[0]); err != nil {
			t.Fatalf("accepted a definition that is not a puzzle: %v", err)
		}
	})
}

func FuzzTables(f *testing.F) {
	f.Add("title\nid;state;path\na;\"1,2\";X\n")
	f.Add("V1,V2\n1,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		_, statesErr := describe(text)
		_, pathsErr := ReadPaths(strings.NewReader(text))
		for _, err := range []error{statesErr, pathsErr} {
			if err != nil {
				wantRefusal(t, err, "")
			}
		}
	})
}
