package phases

import "math"

// Work is counted in look-ups of a table. These are the costs of the rest.
const (
	// hitWork turns a hit into a state, rootWork a state into a key, and siftWork tests its coset exactly.
	hitWork  = 15
	rootWork = 6
	siftWork = 60
)

const (
	// A phase must be able to find leastClusters of paths within its work.
	leastClusters = 8
	// If it needs up to mostShortfall times the work for that, each factor of e counts as shortfallToll moves.
	// That is far more than the work would gain elsewhere, so it is a last resort.
	mostShortfall, shortfallToll = 30, 4
	// Clusters are often larger than measured. So a phase that has less than safety times the work that it needs
	// pays about riskToll moves for each factor of e.
	safety, riskToll = 20, 1.2
	// The words of a phase's group must grow by at least leastGrowth.
	leastGrowth = 1.3
)

// A sight is how well the keys of a phase tell its cosets apart.
type sight struct {
	// excess is the number of cosets with the same key. Parities make it 2 or 4. It is +Inf if unknown.
	excess float64
	// logWordGrowth and logKeyGrowth say how its words multiply with each move, and the keys that they lead to.
	logWordGrowth, logKeyGrowth float64
}

func (s sight) exact() bool { return s.excess == 1 }

// An outline is a phase as it is planned: it takes a state from one group into a subgroup.
type outline struct {
	group, subgroup stepSet
	// index is the number of states in the group for each in the subgroup.
	index float64
	sight
	// logGrowth is that of the group, and logNextGrowth that of the subgroup.
	logGrowth, logNextGrowth float64
	// logNextStates counts the states of the subgroup, and views the symmetric copies of it in the group.
	logNextStates float64
	views         int
}

func (o *outline) last() bool { return o.subgroup == 0 }

// workPerPath is what it takes to bring one more path into the subgroup, with a table of so many words.
func (o *outline) workPerPath(words float64) float64 {
	if o.exact() {
		return o.index/words + hitWork + rootWork
	}
	return o.index/words + o.excess*(hitWork+siftWork) + rootWork
}

// moves estimates the phase's part in the length of a path, or is +Inf if the work is far too little.
//
// One word in index reaches the subgroup, so n paths out of one take log(n·index) / log(growth) moves. The
// next phase then starts from n paths, and saves log(n) / log(its growth). That is more than they cost here,
// because a subgroup has fewer moves.
func (o *outline) moves(work, words float64) float64 {
	paths := work / o.workPerPath(words)
	shortfall := max(1, o.leastPaths()/paths)
	if o.logGrowth < math.Log(leastGrowth) || shortfall > mostShortfall {
		return math.Inf(1)
	}
	moves := math.Log(o.index/float64(o.views))/o.logGrowth + shortfallToll*math.Log(shortfall)
	moves += riskToll * math.Log1p(safety*min(1, o.leastPaths()/paths))
	if o.last() {
		return moves
	}
	return moves - min(math.Log(paths*shortfall), o.logNextStates)*o.gain()
}

// leastPaths is how many paths the phase must be able to make, to be sure of any. They come in clusters: where
// most moves leave a key as it is, as on a megaminx, many words have the same key, and most keys have none.
func (o *outline) leastPaths() float64 {
	depth := math.Log(o.index/o.excess) / o.logGrowth
	return leastClusters * math.Exp(o.logWaste()*depth)
}

// logWaste is by how much faster words multiply with each move than what they lead to.
func (o *outline) logWaste() float64 { return max(0, o.logWordGrowth-min(o.logKeyGrowth, o.logGrowth)) }

// gain is the number of moves that are saved when the phase hands on e times as many paths.
func (o *outline) gain() float64 { return 1/o.logNextGrowth - 1/o.logGrowth }
