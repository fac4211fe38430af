package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func Example() {
	p, err := puzzle.Builtin("lrx:8", 0)
	if err != nil {
		log.Fatal(err)
	}
	start, err := puzzle.ParseState("1 0 7 6 5 4 3 2")
	if err != nil {
		log.Fatal(err)
	}
	engine := search.NewEngine(search.Config{})
	defer engine.Close()
	result, err := engine.Solve(context.Background(), search.Problem{Puzzle: p, Start: start},
		search.Options{Strategy: search.Optimal})
	fmt.Println(result.Status, result.Length, result.Optimal, err)
	// Output: solved 28 true <nil>
}
