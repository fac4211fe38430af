package orbits

// These were chosen on random states of cubes of side 4 to 33 and of globes, with one to ten seconds each.
const (
	// The price of a wrong piece, in moves, starts at firstPrice. Its logarithm changes at these rates, for a
	// schedule of length 1.
	firstPrice = 0.4
	priceRise  = 12.0
	priceFall  = 4.0
	// It stops at mostPrice, where one piece is worth the longest 3-cycle of a table.
	mostPrice = unknown
	// The wrong points are due to reach 0 at solvedBy of the schedule, along a curve of this power.
	solvedBy = 0.92
	pace     = 1.3
	// A piece that has no twin is harder to place, and so costs distinctWeight times as much.
	distinctWeight = 1.8
	// Parities are settled by parityDeadline of the schedule. Later on, a single move would spoil too much.
	parityDeadline = 0.15

	// An edit that raises the energy by the temperature is made about one time in three. The least temperature
	// falls from the first to the last. On a cube, the word grows without end from about 0.5 on.
	firstTemperature = 0.4
	lastTemperature  = 0.33
	// It is raised, by warming for each step, until a share of the steps raise the energy. That share falls from
	// firstUphill to lastUphill. The temperature stays below warmthPerPrice times the price, and mostTemperature.
	firstUphill     = 0.06
	lastUphill      = 0.005
	warmthPerPrice  = 0.24
	warming         = 0.00002
	mostTemperature = 1.0
	// The finish takes out what chance has left in the word, in at least coldSweeps.
	coldTemperature = 0.1
	coldSweeps      = 4

	// A population has as many drafts as can each make sweepsEach sweeps, and at most mostDrafts.
	sweepsEach = 5000
	mostDrafts = 256
	// In each of so many generations, replacedShare of the drafts are replaced.
	generations   = 50
	replacedShare = 0.25

	// A span of macros is sampled, for about spanSites places in all.
	spanSites = 900
	// A macro that changes many places is dropped once it has lost hopeless more than it has gained, and
	// is not expected to gain more than likelyGain.
	hopeless   = 4
	likelyGain = 6
	// A search that yields less than an edit for every worthwhile macros is made less often, down to one
	// time in rarest.
	worthwhile = 3000
	rarest     = 32
	// Each look for 3-cycles in a table tries about tableTries.
	tableTries = 300

	// A commutator has at most longestMacro moves, so one half turn. Longer ones took memory and gained nothing.
	longestMacro = 10
	// A product of private moves is kept if it has at most privateLength moves and changes at most mostChanges places.
	privateLength = 8
	mostChanges   = 6
	// A commutator of two moves is kept if it changes at most one in bulkPart of all places.
	bulkPart = 2
)
