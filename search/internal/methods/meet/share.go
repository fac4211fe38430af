package meet

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A share is some parts of a pass, as another machine is asked to search them.
type share struct {
	plan
	Pass  string `json:"pass"`
	Bound int    `json:"bound"`
	Parts []int  `json:"parts"`
}

const (
	// A pass is only spread if it would take spreadCost nanoseconds on one thread.
	spreadCost = 2e9
	// A share has sharedParts parts, which is about half a second on one thread.
	sharedParts = 10
)

// spread has other machines search the parts that are left. Those that they fail at stay left.
func (c *checkpoint) spread(ctx context.Context, bound int, cleared func(part int)) (path puzzle.Word, err error) {
	var (
		parts  [][]int
		shares []task.Share
	)
	for chunk := range slices.Chunk(c.left(), sharedParts) {
		text, _ := json.Marshal(share{c.plan, hex.EncodeToString(c.name[:]), bound, chunk}) // numbers and a string
		parts = append(parts, chunk)
		shares = append(shares, text)
	}
	err = c.t.Spread(ctx, shares, func(i int, found puzzle.Word) bool {
		if found == nil {
			for _, part := range parts[i] {
				cleared(part)
			}
		} else if len(found) <= c.Length {
			path = found
		}
		return path == nil
	})
	return path, err
}

var errForeignShare = errors.New("this share of a proof is for another state, or from another version of cayleyd")

// SearchShare is the other machine's part. It takes nothing in the share on trust but the bound.
func (p *prover) SearchShare(ctx context.Context, text task.Share) (puzzle.Word, error) {
	var asked share
	if err := json.Unmarshal(text, &asked); err != nil {
		return nil, errForeignShare
	}
	var err error
	if p.tables, err = obtainTables(ctx, p.t); err != nil {
		return nil, err
	}
	if err := p.planner().check(asked.plan); err != nil {
		return nil, err
	}
	s := p.newPass(asked.plan)
	outside := func(part int) bool { return part < 0 || part >= s.parts }
	if asked.Pass != hex.EncodeToString(s.name[:]) || slices.ContainsFunc(asked.Parts, outside) {
		return nil, errForeignShare
	}
	if err := s.makeSides(ctx, p.tables, asked.Bound, p.lease); err != nil {
		return nil, err
	}
	if path := s.search(ctx, asked.Parts, 0, func(int) {}); path != nil {
		return path, nil
	}
	return nil, ctx.Err()
}
