package puzzle

import "math"

// Counts tallies a word's moves as the paper does for L, R and X. In other puzzles a move that
// undoes itself counts as X, and of two that undo each other the first is L and the second R.
type Counts struct {
	L int `json:"l"`
	R int `json:"r"`
	X int `json:"x"`
}

// Counts returns the tally of a word.
func (p *Puzzle) Counts(w Word) (c Counts) {
	for _, m := range w {
		switch inverse, ok := p.Inverse(m); {
		case !ok || inverse > m:
			c.L++
		case inverse < m:
			c.R++
		default:
			c.X++
		}
	}
	return c
}

// Plus returns c with times other added.
func (c Counts) Plus(times int, other Counts) Counts {
	return Counts{c.L + times*other.L, c.R + times*other.R, c.X + times*other.X}
}

// Celestial is a place on the paper's celestial sphere.
type Celestial struct {
	Theta float64 // from the pole where a word starts, 0 to π/2
	Phi   float64 // round that pole, 0 to π
	Omega float64 // the conformal factor of the projection, 2/(1+|z|²)
}

// z returns (L-R + iX) / (L+R+X+1).
func (c Counts) z() complex128 {
	total := float64(c.L + c.R + c.X + 1)
	return complex(float64(c.L-c.R)/total, float64(c.X)/total)
}

// Celestial returns the inverse stereographic projection of z.
func (c Counts) Celestial() Celestial {
	z := c.z()
	radius := math.Hypot(real(z), imag(z))
	return Celestial{Theta: 2 * math.Atan(radius), Phi: math.Atan2(imag(z), real(z)), Omega: 2 / (1 + radius*radius)}
}

// Angle returns the angle in radians between the celestial positions of two tallies.
func (c Counts) Angle(other Counts) float64 {
	square := func(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
	a, b := c.z(), other.z()
	return 2 * math.Asin(math.Sqrt(min(1, square(a-b)/((1+square(a))*(1+square(b))))))
}
