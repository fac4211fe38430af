package format_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle/format"
)

func ExampleReadStates() {
	table, err := format.ReadStates(strings.NewReader("id,state\nfirst,\"3,1,2\"\nsecond,\"2,3,1\"\n"))
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range table.Rows() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row.ID, row.State)
	}
	// Output:
	// first 3 1 2
	// second 2 3 1
}

func ExampleReadDefinitions() {
	defs, err := format.ReadDefinitions(strings.NewReader("a := (1,2);; b := (2,3);; G := Group(a, b);"), "swaps.g")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(defs[0].Moves)
	// Output: [{a [1 0 2]} {b [0 2 1]}]
}
