package portfolio

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A finder's ratio is its length over the leader's.
const (
	// Neither more effort nor better tables are expected to make up for a ratio of hopeless.
	hopeless = 3.5
	// A run without a path counts as noPath, since a wider beam may get through. A refusal counts as cannotServe.
	noPath, cannotServe = 3, 100
	// A finder that has not been tried stands where one of untried would.
	untried = 2
	// A leader that is better by clearGain makes stored paths worth searching again.
	clearGain = 1.03
)

// standings are those of one scale of time, with the methods that apply to one task.
type standings struct {
	knowledge.Standings
	methods []method.Method
	// improved is set by a change that should make paths shorter.
	improved bool
}

// Shorter limits than leastScale share its standings.
const leastScale = 10 * time.Millisecond

// scaleOf rounds a time limit to a power of ten of seconds.
func scaleOf(limit time.Duration) time.Duration {
	exponent := math.Round(math.Log10(max(limit, leastScale).Seconds()))
	return time.Duration(math.Round(math.Pow(10, exponent) * float64(time.Second)))
}

func decadesApart(a, b time.Duration) float64 { return math.Abs(math.Log10(float64(a) / float64(b))) }

// standingsFor returns a copy of the record's standings for a time limit. A new scale starts from the
// nearest that the record has.
func standingsFor(record knowledge.Record, limit time.Duration, methods []method.Method) standings {
	scale := scaleOf(limit)
	s := standings{Standings: knowledge.Standings{Time: scale}, methods: methods}
	if len(record) > 0 {
		s.Standings = slices.MinFunc(record, func(a, b knowledge.Standings) int {
			return cmp.Compare(decadesApart(a.Time, scale), decadesApart(b.Time, scale))
		})
		s.Methods = slices.Clone(s.Methods)
	}
	if s.Time != scale {
		s.inherit(scale)
	}
	// A method that is new to them goes before the first untried one that follows it in the table.
	for line, m := range methods {
		if s.of(m.Name) != nil {
			continue
		}
		at := slices.IndexFunc(s.Methods, func(other knowledge.Standing) bool {
			isOther := func(later method.Method) bool { return later.Name == other.Method }
			return other.HeatRatio == 0 && slices.ContainsFunc(methods[line:], isOther)
		})
		if at < 0 {
			at = len(s.Methods)
		}
		s.Methods = slices.Insert(s.Methods, at, knowledge.Standing{Method: m.Name})
	}
	return s
}

// inherit turns the standings into those of another scale. A trial says as little about a tenth of its effort
// as about ten times that, so going down it counts as having had that much less than the new scale gives. Going up,
// one in which a finder had no path says nothing at all.
func (s *standings) inherit(scale time.Duration) {
	shrink := min(1, float64(scale)/float64(s.Time))
	for i := range s.Methods {
		m := &s.Methods[i]
		if scale > s.Time && lackedEffort(m) {
			*m = knowledge.Standing{Method: m.Method, Tables: m.Tables, Helped: m.Helped}
		}
		m.Answers, m.Proofs, m.TriedAt = 0, 0, 0
		m.Finals, m.FinalRatio = 0, 0
		m.Effort = time.Duration(math.Ceil(shrink * shrink * float64(m.Effort)))
	}
	// The tables serve every scale.
	s.Standings = knowledge.Standings{Time: scale, Methods: s.Methods, Extended: s.Extended || s.Prepared}
}

// lackedEffort reports whether a finder lost its trials for want of a path, which more effort may change.
func lackedEffort(m *knowledge.Standing) bool {
	return m.Misses > 0 && m.HeatRatio > 1 && m.HeatRatio < hopeless
}

// into returns the record with these standings in it.
func (s *standings) into(record knowledge.Record) knowledge.Record {
	own := s.Standings
	own.Methods = slices.Clone(own.Methods)
	at, found := slices.BinarySearchFunc(record, s.Time, func(other knowledge.Standings, scale time.Duration) int {
		return cmp.Compare(other.Time, scale)
	})
	if found {
		record[at] = own
		return record
	}
	return slices.Insert(record, at, own)
}

// place returns a method's index in the standings, or -1.
func (s *standings) place(name string) int {
	return slices.IndexFunc(s.Methods, func(m knowledge.Standing) bool { return m.Method == name })
}

// line returns a method's index in the table, or -1.
func (s *standings) line(name string) int {
	return slices.IndexFunc(s.methods, func(m method.Method) bool { return m.Name == name })
}

// of returns a method's standing, or nil.
func (s *standings) of(name string) *knowledge.Standing {
	if i := s.place(name); i >= 0 {
		return &s.Methods[i]
	}
	return nil
}

// trials returns the number of those that count.
func (s *standings) trials() (sum int) {
	for _, m := range s.Methods {
		sum += m.Heats
	}
	return sum
}

func (s *standings) isFinder(name string) bool {
	return slices.ContainsFunc(s.methods, func(m method.Method) bool { return m.Name == name && m.NewFinder != nil })
}

// outranked reports whether a finder that has been tried stands before this one.
func (s *standings) outranked(name string) bool {
	return slices.ContainsFunc(s.Methods[:s.place(name)], func(m knowledge.Standing) bool {
		return m.Effort > 0 && s.isFinder(m.Method)
	})
}

// A finder has another trial while it is less far behind than it could be by mistake. That is the only rule. Say
// that it lost by 30% with 125 ms. With 500 ms its beam may get through where it was stuck, so it is tried with that.
// If it loses by 30% again it is out. If it loses by 4%, that may be chance, and it gets two more states.
//
// The doubts are logarithms of ratios, and add up.
const (
	// Twice the effort may gain effortDoubt, and four times the effort four times that.
	effortDoubt = 0.35
	// One state may mislead by chanceDoubt, and four states by half that. Less than indifference is not worth a trial.
	chanceDoubt, indifference = 0.13, 0.045
	// A beam that is stuck on one state may lose by stuckDoubt. That is allowed for in the first stuckHeats of a finder
	// that knows more about the puzzle than the leader.
	stuckDoubt, stuckHeats = 0.4, 3
	// Libraries and balls grow with use, so nobody is out for good. Each doubling of the queries since a trial adds
	// ageDoubt, counting from youngQueries.
	ageDoubt, youngQueries = 0.25, 32
)

// inDoubt reports whether a finder might beat the leader with some effort. Only rematches count chance and age.
func (s *standings) inDoubt(name string, effort time.Duration, rematches bool) bool {
	m := s.of(name)
	if m.Effort == 0 {
		return true
	}
	doubt := 0.0
	if effort >= 2*m.Effort {
		if lackedEffort(m) {
			return true // nobody knows how far behind it is
		}
		doublings := math.Log2(float64(effort) / float64(m.Effort))
		doubt = min(effortDoubt*doublings*doublings, math.Log(hopeless))
	}
	if rematches {
		doubt += max(0, chanceDoubt/math.Sqrt(float64(max(1, m.Heats)))-indifference)
		doubt += ageDoubt * math.Floor(math.Log2(float64(youngQueries+s.Queries)/float64(youngQueries+m.TriedAt)))
		if m.Heats < stuckHeats && s.line(name) < s.line(s.Methods[0].Method) {
			doubt += stuckDoubt
		}
	}
	return math.Log(m.HeatRatio) < doubt
}

// addTrial records the runs of the leader and a challenger, with the same effort on one state.
func (s *standings) addTrial(leading, challenging run, effort time.Duration) {
	leader, challenger := s.of(leading.method), s.of(challenging.method)
	leader.Helped, challenger.Helped = leading.helped, challenging.helped
	// The leader has won with much more effort than this, or is presumed to, and so little does not depose it.
	secure := leader.Effort >= effort*3/2 && !leading.refused
	s.addRatio(leader, 1, effort, leading)
	leader.HeatRatio = 1
	s.addRatio(challenger, challenging.over(leading), effort, challenging)

	switch ratio := challenger.HeatRatio; {
	case ratio < 1 && secure:
		challenger.HeatRatio = 1
	case ratio < 1:
		leader.Heats, leader.Effort = challenger.Heats, challenger.Effort
		leader.HeatRatio, challenger.HeatRatio = 1/ratio, 1
		s.improved = s.improved || 1/ratio >= clearGain
		leading = challenging
	}
	s.rank(leading.method)
}

// addRatio adds a trial to a finder's mean. One with much more effort replaces those before it.
func (s *standings) addRatio(m *knowledge.Standing, ratio float64, effort time.Duration, r run) {
	if effort >= 2*m.Effort {
		m.Heats, m.Misses = 0, 0
	}
	m.Heats++
	if r.length == task.None {
		m.Misses++
	}
	weight := 1 / float64(m.Heats)
	m.HeatRatio = math.Pow(m.HeatRatio, 1-weight) * math.Pow(ratio, weight)
	m.Effort, m.TriedAt = max(m.Effort, effort), s.Queries
}

// finalShare is the least part of its scale that a trial must have to count as a final.
const finalShare = 0.1

// rank puts the leader first, then the other finders by their ratios, then the other methods.
func (s *standings) rank(leader string) {
	key := func(m knowledge.Standing) float64 {
		switch {
		case m.Method == leader:
			return 0
		case m.HeatRatio == 0 && !s.isFinder(m.Method):
			return math.Inf(1)
		}
		return cmp.Or(m.HeatRatio, untried)
	}
	slices.SortStableFunc(s.Methods, func(a, b knowledge.Standing) int { return cmp.Compare(key(a), key(b)) })
	for i := range s.Methods {
		m := &s.Methods[i]
		m.Finals, m.FinalRatio = 0, 0
		if float64(m.Effort) >= finalShare*float64(s.Time) {
			m.Finals, m.FinalRatio = m.Heats, m.HeatRatio
		}
	}
}

// addTables notes that so many of a finder's builds are done. Trials with fewer no longer count against it, nor,
// once it is ready, against those whose paths it may finish.
func (s *standings) addTables(built method.Method, tables int) {
	standing := s.of(built.Name)
	if tables <= standing.Tables {
		return
	}
	isNewHelp := built.Finishes() && standing.Tables == 0
	standing.Tables = tables
	for i := range s.Methods {
		m := &s.Methods[i]
		switch affected := m == standing || m.Helped && isNewHelp; {
		case affected && i == 0:
			s.improved = true
		case affected:
			m.Effort = 0
		}
	}
}

// presume makes a finder the leader before any trial, since it knows most about the puzzle. It stays that until it
// loses with some effort.
func (s *standings) presume(name string, effort time.Duration) {
	if old := &s.Methods[0]; old.Method != name {
		old.Effort = 0
		s.improved = true
	}
	m := s.of(name)
	m.HeatRatio, m.Effort = 1, effort
	s.rank(name)
}

func (s *standings) markReady() {
	s.improved = s.improved || !s.Ready
	s.Ready = true
}
