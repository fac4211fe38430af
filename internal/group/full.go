package group

import (
	"math/big"
	"math/rand/v2"
)

// Full returns all orders of some tokens of 1 or 2 points each. Those of two may also face either way.
func Full(tokens, width int) Elements { return fullGroup{tokens, width} }

type fullGroup struct{ tokens, width int }

func (g fullGroup) Order() *big.Int {
	order := new(big.Int).MulRange(1, int64(g.tokens))
	return order.Lsh(order, uint(g.tokens*(g.width-1)))
}

func (g fullGroup) Random(rng *rand.Rand) (element Perm) {
	for _, token := range rng.Perm(g.tokens) {
		turned := rng.IntN(g.width)
		for point := range g.width {
			element = append(element, uint16(token*g.width+(point^turned)))
		}
	}
	return element
}
