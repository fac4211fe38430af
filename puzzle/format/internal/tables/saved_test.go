package tables

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cayleyd/cayleyd/puzzle"
)

// describe gives a table's rows as "id=state>goal", or "line!" for a bad one.
func describe(text string) (string, error) { return describeWith(TableOptions{}, text) }

func describeWith(options TableOptions, text string) (string, error) {
	table, err := options.ReadStates(strings.NewReader(text))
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
		if found, ok := pathFor(paths, row); !ok || found.Path != "X" {
			t.Errorf("%q: got %v", text, found)
		}
	}
}

func FuzzTables(f *testing.F) {
	f.Add("title\nid;state;path\na;\"1,2\";X\n")
	for _, text := range []string{
		"V1,V2\n1,2\n", ",0,1\n0,2,1\n", "   0  1\na  2  1\n", "0,2,1,3\n1,3,2,1\n", "array([[2, 1],\n [1, 2]], dtype=int8)",
		"[1] 2\n[2] 1\n", "id,state\na,\"[2\n1]\"\n", `{"id":1,"state":[2,1],"path":["X"]}` + "\n{}",
		`{"0":{"0":1,"1":2},"1":{"0":2,"1":3}}`, `{"columns":["state"],"index":[1],"data":[[[2,1]]]}`, `{"states":["1 2"]}`,
	} {
		f.Add(text)
	}
	for text := range otherTables {
		f.Add(text)
	}
	f.Add("[(1,2),(3,4)]\n[(1,3)]\n")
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

// pathFor returns the first row of paths that belongs to a row of states.
func pathFor(paths *Paths, row Row) (Row, bool) {
	matches := paths.Matches(row)
	if len(matches) == 0 {
		return Row{}, false
	}
	return paths.Rows[matches[0]], true
}
