package tables

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

const (
	byName  = "a=3 1 2 | b=2 3 1"
	byPlace = "0=3 1 2 | 1=2 3 1"
	fromOne = "1=3 1 2 | 2=2 3 1"
)

func notesOn(t *testing.T, text string) string {
	t.Helper()
	table, err := TableOptions{}.ReadStates(strings.NewReader(text))
	if err != nil {
		return ""
	}
	return strings.Join(table.Notes, "\n")
}

func TestTablesAsProgramsWriteThem(t *testing.T) {
	for name, c := range map[string][2]string{
		"pandas":                {",0,1,2\n0,3,1,2\n1,2,3,1\n", byPlace},
		"pandas, twice":         {",Unnamed: 0,0,1,2\n0,0,3,1,2\n1,1,2,3,1\n", byPlace},
		"pandas, named index":   {"id,0,1,2\na,3,1,2\nb,2,3,1\n", byName},
		"pandas, index and ids": {",id,state\n0,a,\"[3, 1, 2]\"\n1,b,[2 3 1]\n", byName},
		"pandas, ragged":        {",0,1,2\n0,3,1,2.0\n1,2,1,\n", "0=3 1 2 | 1=2 1"},
		"pandas, series":        {",0\na,\"[3, 1, 2]\"\nb,\"[2, 3, 1]\"\n", byName},
		"pandas, printed":       {"   0  1  2\na  3  1  2\nb  2  3  1\n\n[2 rows x 3 columns]\n", byName},
		"pandas, printed lists": {"  id      state\n0  a  [3, 1, 2]\n1  b  [2, 3, 1]\n", byName},
		"pandas, one column":    {"       state\na  [3, 1, 2]\nb  [2, 3, 1]\n", byName},
		"pandas, printed alone": {"a    [3, 1, 2]\nb    [2, 3, 1]\nName: state, dtype: object\n", byName},
		"stems":                 {"id,pos_0,pos_1,pos_2,length\na,3,1,2,9\nb,2,3,1,9\n", byName},
		"stems of two roles":    {"state_1,state_2,goal_1,goal_2\n2,1,1,2\n", "0=2 1>1 2"},
		"goal for some rows":    {"V1,V2,goal_1,goal_2\n2,1,,NA\n1,2,2,1\n", "0=2 1 | 1=1 2>2 1"},
		"labels with stems":     {"N0 N1 N2\nN2 N0 N1\n", "0=N0 N1 N2 | 1=N2 N0 N1"},
		"markdown":              {"| id | state |\n|:---|---:|\n| a | 3 1 2 |\n| b | 2 3 1 |\n", byName},
		"brackets for quotes":   {"id,state,goal\na,[3, 1, 2],[1, 3, 2]\n", "a=3 1 2>1 3 2"},
		"savetxt":               {"# made by numpy\n3.0e+00 1.0e+00 2.0e+00\n2.0e+00 3.0e+00 1.0e+00\n", byPlace},
		"numpy, printed":        {"[[3 1\n  2]\n [2 3\n  1]]\n", byPlace},
		"numpy, repr":           {"array([[3, 1, 2],\n       [2, 3, 1]], dtype=int8)\n", byPlace},
		"numpy, a list":         {"states = [array([3, 1, 2], dtype=int8), array([2, 3, 1])]", byPlace},
		"numpy, row by row":     {"[3 1\n 2]\n[2\n 3\n 1]\n", byPlace},
		"numpy, wrapped cells":  {"id,state,goal\na,\"[3" + strings.Repeat("\n", 40) + "1 2]\",\"[1\n 3\n 2]\"\n", "a=3 1 2>1 3 2"},
		"numpy, elided":         {"id,state\na,[1 0 ... 8 9]\nb,[2 1]\n", "2! | b=2 1"},
		"open bracket":          {"[3 1 2\n[2 3 1]\n", "1! | 1=2 3 1"},
		"tuples":                {"[(3, 1, 2), (2, 3, 1)]", byPlace},
		"R, read and written":   {"\"X\",\"V1\",\"V2\",\"V3\"\n\"a\",3,1,2\n\"b\",2,3,1\n", byName},
		"R, data.frame":         {"  X1 X2 X3\n1  3  1  2\n2  2  3  1\n", fromOne},
		"R, frame of strings":   {"  id state\n1  a 3 1 2\n2  b 2 3 1\n", byName},
		"R, write.table":        {"\"id\" \"state\"\n\"1\" \"a\" \"3 1 2\"\n\"2\" \"b\" \"2 3 1\"\n", byName},
		"R, matrix":             {"     [,1] [,2] [,3]\n[1,]    3    1    2\n[2,]    2    3    1\n", fromOne},
		"R, list":               {"[[1]]\n[1] 3 1\n[3] 2\n\n[[2]]\n[1] 2 3 1\n", byPlace},
		"JSON lines":            {`{"id":"a","state":[3,1,2]}` + "\n{oops\n" + `{"state":["2","3","1"],"id":"b"}`, "a=3 1 2 | 2! | b=2 3 1"},
		"JSON, one record":      {`{"state":"3 1 2","goal":null}`, "0=3 1 2"},
		"JSON records":          {"[\n {\n  \"id\": \"a\",\n  \"state\": [3,1,2]\n },\n {\"id\": \"b\"}\n]", "a=3 1 2 | 6!"},
		"JSON, one by one":      {"{\n \"state\": [3,1,2]\n}\n{\n \"state\": [2,3,1]\n}\n", byPlace},
		"JSON arrays":           {"[\n [3, 1, 2],\n [2, 3, 1]\n]", byPlace},
		"JSON pairs":            {`[["a", [3, 1, 2]], ["b", "2 3 1"]]`, byName},
		"JSON in Markdown":      {"```json\n// mine\n[{\"state\": [3,1,2]},\n {\"state\": [2,3,1]}]\n```\n", byPlace},
		"JSON, first line bad":  {`{"state":[NaN]}` + "\n" + `{"state":[2,1]}`, "1! | 1=2 1"},
		"pandas, float names":   {",0.0,1.0,2.0\n0,3,1,2\n1,2,3,1\n", byPlace},
		"numpy, under a title":  {"Out[3]:\narray([[3, 1, 2],\n       [2, 3, 1]])", byPlace},
		"far down":              {strings.Repeat("\n", 200_000) + "3 1 2\n2 3 1", byPlace},
		"JSON strings":          {`["3 1 2", "2,3,1"]`, byPlace},
		"JSON, one state":       {`["3", "1", "2"]`, "0=3 1 2"},
		"JSON by column":        {`{"id":{"0":"a","1":"b"},"state":{"1":[2,3,1],"0":[3,1,2]}}`, "b=2 3 1 | a=3 1 2"},
		"JSON lists":            {`{"id":["a","b"],"state":[[3,1,2],[2,3,1]]}`, byName},
		"JSON states":           {`{"order":2,"states":[[3,1,2],[2,3,1]]}`, byPlace},
		"JSON by index":         {`{"a":{"state":[3,1,2]},"b":{"state":[2,3,1]}}`, byName},
		"JSON by id":            {`{"a":[3,1,2],"b":[2,3,1]}`, byName},
		"JSON, series":          {`{"0":[3,1,2],"1":[2,3,1]}`, byPlace},
		"JSON, wide frame":      {`{"0":{"0":3,"1":2},"1":{"0":1,"1":3},"2":{"0":2,"1":1}}`, byPlace},
		"JSON, wide by index":   {`{"0":{"0":3,"1":1,"2":2},"1":{"0":2,"1":3,"2":1}}`, byPlace},
		"JSON, wide records":    {`[{"0":3,"1":1,"2":2},{"0":2,"1":3,"2":1}]`, byPlace},
		"JSON, split":           {`{"columns":[0,1,2],"index":["a","b"],"data":[[3,1,2],[2,3,1]]}`, byName},
		"JSON, table":           {`{"schema":{},"data":[{"index":"a","state":"3 1 2"},{"index":"b","state":"2 3 1"}]}`, byName},
	} {
		if got, err := describe(c[0]); err != nil || got != c[1] {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c[1])
		}
		if notes := notesOn(t, c[0]); notes != "" {
			t.Errorf("%s has one reading, but got the note %q", name, notes)
		}
	}
}

func TestTwoReadingsGetANoteAndAnOption(t *testing.T) {
	yes, no := new(true), new(false)
	for _, c := range []struct {
		text, taken, flag string
		options           TableOptions
		other             string
	}{
		{"0,1,2\n3,1,2\n2,3,1\n", byPlace, "--no-header", TableOptions{Header: no}, "0=0 1 2 | 1=3 1 2 | 2=2 3 1"},
		{"0,1,2\n2,0,1\n", "0=0 1 2 | 1=2 0 1", "--header", TableOptions{Header: yes}, "0=2 0 1"},
		{"1,2,3\n3,1,2\n", "0=1 2 3 | 1=3 1 2", "--header", TableOptions{Header: yes}, "0=3 1 2"},
		{"0,1,2,cost\n2,0,1,5\n", "0=2 0 1", "--no-header", TableOptions{Header: no}, "0=0 1 2 cost | 1=2 0 1 5"},
		{"a,3,1,2\nb,2,3,1\n", byName, "--no-index", TableOptions{Index: no}, "0=a 3 1 2 | 1=b 2 3 1"},
		{"0\t3\t1\t2\n1\t2\t3\t1\n", byPlace, "--no-index", TableOptions{Index: no}, "0=0 3 1 2 | 1=1 2 3 1"},
		{"name,0,1,2\na,3,1,2\nb,2,3,1\n", byPlace, "--no-header", TableOptions{Index: yes}, byName},
	} {
		if got, err := describe(c.text); got != c.taken || !strings.Contains(notesOn(t, c.text), c.flag) {
			t.Errorf("%q: got %q, %v, with the note %q", c.text, got, err, notesOn(t, c.text))
		}
		if got, err := describeWith(c.options, c.text); got != c.other {
			t.Errorf("%q with its option: got %q, %v; want %q", c.text, got, err, c.other)
		}
	}
}

func TestARowThatLooksLikeTheHeader(t *testing.T) {
	for text, want := range map[string]string{
		"0,1,2\n2,0,1\n0,1,2\n1,0,2\n":       "0=2 0 1 | 1=0 1 2 | 2=1 0 2",
		"1,2,3\n2,1,\n1,2,3\n":               "0=2 1 | 1=1 2 3",
		"0 1 2\n0 1 2\n":                     "0=0 1 2",
		"0,1,2\n3,1,2\n0,1,2\n2,3,1\n":       byPlace, // two files, joined
		"V1,V2,V3\n3,1,2\nV1,V2,V3\n2,3,1\n": byPlace,
	} {
		if got, err := describeWith(TableOptions{Header: new(true)}, text); got != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestTheSolvedStateInCyclesIsNoTitle(t *testing.T) {
	table, err := TableOptions{KeepText: true}.ReadStates(strings.NewReader("Mine\n()\n(1,2)\n(1,2,3)\n"))
	if err != nil {
		t.Fatal(err)
	}
	var states []string
	for row, err := range table.Rows() {
		if err != nil {
			t.Fatal(err)
		}
		states = append(states, row.StateText)
	}
	if got := strings.Join(states, " "); got != "() (1,2) (1,2,3)" {
		t.Errorf("the states are %s", got)
	}
}

func TestTablesThatLackSomething(t *testing.T) {
	for text, want := range map[string]string{
		"[[3 1 2]\n ...\n [2 3 1]]":             "line 2: rows were left out",
		"[[3 1 2]\n [2 3 1]\n":                  "line 1: the array that starts here is not closed",
		"  V1 V2\n1  3  1\n  V3\n1  2\n":        "line 3: the table was too wide",
		"   0  1  \\\n0  3  1\n":                "line 1: the table was too wide",
		"id,a,b,c\n7,3,1,2\n":                   "give --header",
		"[{\"state\":[1,2]},\n{\"state\":[1,}]": "line 2 is not valid JSON",
		`[{"name":"a","cost":2}]`:               "no field named state",
		`{"0":{"0":1,"1":2},"1":{"0":2,"1":1}}`: "its rows or its columns",
		"id,s1,s2,t1,t2\na,1,2,2,1\n":           `"s1" and "t1" could hold the same thing`,
	} {
		_, err := describe(text)
		wantRefusal(t, err, want)
	}
}

// Reading a line anew with each piece of it would take hours here.
func TestALongLineIsRefused(t *testing.T) {
	long := strings.NewReader(strings.Repeat("1 ", textfile.MaxBytes/2+1))
	_, err := TableOptions{}.ReadStates(io.MultiReader(iotest.OneByteReader(io.LimitReader(long, 1<<20)), long))
	wantRefusal(t, err, "line 1 is longer than the limit of 64 MiB")
}

func TestIDsAsSpreadsheetsRespellThem(t *testing.T) {
	for id, respelt := range map[string][]string{
		"7":    {"7.0", "007", `"7,00"`, "7.0E+00", "'7", `="7"`, "７"},
		"007":  {"7"},
		"1234": {`"1,234"`, "1\u00a0234", `"1.234,00"`},
		"true": {"TRUE"},
	} {
		for _, cell := range respelt {
			paths, err := ReadPaths(strings.NewReader("id,moves\n70,L\n" + cell + ",X\n"))
			if err != nil {
				t.Fatal(err)
			}
			if found, _ := pathFor(paths, Row{ID: id, State: puzzle.State{"1"}}); found.Path != "X" {
				t.Errorf("%s does not match %s", cell, id)
			}
		}
	}
	paths, _ := ReadPaths(strings.NewReader("id,moves\n7,L\n07,X\n"))
	if found, _ := pathFor(paths, Row{ID: "07"}); found.Path != "X" {
		t.Errorf("an id that is there as written matched %v", found)
	}
}

// otherTables maps a file to its rows, as describe gives them.
var otherTables = map[string]string{
	"# two\n>a\n#first\n3 1\n2 $\n\n> b\n2 3 1\n":                           byName,
	">a\n1 $ 2 $\n>b\n>c d\n-2 +1 $":                                        "1! | 3! | c d=-2 +1",
	"static const int s[][3] = {\n {3,1,2}, // hard\n /* easy */ {2,3,1}};": byPlace,
	"int[][] s = new int[][] {{3,1,2},{2,3,1}};":                            byPlace,
	"int a[3] = {3,1,2};\nint b[3] = {2,3,1};":                              byPlace,
	"s := [][]int{{3,1,2},{2,3,1}}":                                         byPlace,
	"const s: number[][] = [[3,1,2],[2,3,1]];":                              byPlace,
	"Mine\nfrom May\n{0: 3, 1: 1, 2: 2}\n{0: 2, 1: 3, 2: 1}\n":              byPlace,
	"[{0: 3, 1: 1, 2: 2}, {0: 2, 1: 3, 2: 1}]":                              byPlace,
	"Permutation(2)\nPermutation(0, 2, 1)\nPermutation(0, 1, 2)\n":          "0=0 1 2 | 1=2 0 1 | 2=1 2 0",
	`{"state": [2, 1, 3], "goals": [[1, "*", "*"]]}`:                        "0=2 1 3>1 * *",
}

func TestTablesFromOtherFields(t *testing.T) {
	for text, want := range otherTables {
		if got, err := describe(text); err != nil || got != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}
