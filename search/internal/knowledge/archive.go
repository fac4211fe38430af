package knowledge

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/learn"
)

// These types are defined in package learn, which says why.
type (
	Archive     = learn.Archive
	Shelf       = learn.Shelf
	ShelfInfo   = learn.ShelfInfo
	Kind        = learn.Kind
	GoalID      = learn.GoalID
	Records     = learn.Records
	LibraryInfo = learn.LibraryInfo
	StoreInfo   = learn.StoreInfo
	Record      = learn.Record
	Standings   = learn.Standings
	Standing    = learn.Standing
)

// The kinds of shelf. Some belong to a puzzle and some to one of its goals, as listed below. A store may also
// have shelves of kind 'r', which are no longer read, and are evicted in their turn.
const (
	KindCombos      Kind = 'c' // scored combinations, by permutation hash and word
	KindCriteria    Kind = 'k' // the record of each ranking criterion
	KindWords       Kind = 'w' // the table of short words for factorising
	KindMacros      Kind = 'm' // short words that move few points
	KindTriples     Kind = 't' // short words that are 3-cycles
	KindNotes       Kind = 'u' // macros found while solving, and how many solves used each word
	KindCore        Kind = 'n' // the small ball that every query has at once
	KindBall        Kind = 'b' // the large ball
	KindAnswers     Kind = 'a' // found paths, by the hash of their start
	KindPatterns    Kind = 'p' // pattern tables
	KindRecord      Kind = 's' // how each method has done
	KindCheckpoints Kind = 'q' // how far long proofs have got
)

// KindSubject is what study needs to go on with a goal after a restart.
const KindSubject Kind = 'i'

// KindGrowth is an unfinished count of growth. Its shelf has the start in place of a goal.
const KindGrowth Kind = 'G'

// KindPhases and KindLargePhases are chains of subgroups with their tables, for short searches and for long ones.
// They belong to a goal if its labels repeat, and otherwise to the puzzle.
const KindPhases, KindLargePhases Kind = 'f', 'F'

// These shelves are kept from eviction for as long as their puzzle, or their goal, is in use.
var (
	puzzleTables = []Kind{KindWords, KindMacros, KindTriples, KindNotes, KindPhases, KindLargePhases, KindRecord}
	goalTables   = []Kind{
		KindCore, KindBall, KindAnswers, KindPatterns, KindRecord, KindCheckpoints, KindPhases, KindLargePhases,
		KindSubject,
	}
)

// libraryKinds make up what the user knows as a puzzle's library.
var libraryKinds = []Kind{KindCombos, KindCriteria, KindMacros, KindTriples, KindNotes}

// InLibrary reports whether a shelf is part of its puzzle's library.
func InLibrary(s Shelf) bool { return slices.Contains(libraryKinds, s.Kind) }

// noArchive keeps nothing.
type noArchive struct{}

func (noArchive) Get(Shelf, []byte) ([]byte, bool)                             { return nil, false }
func (noArchive) Scan(Shelf, func(key, value []byte) bool) error               { return nil }
func (noArchive) Put(Shelf, string, Records) error                             { return nil }
func (noArchive) Replace(context.Context, Shelf, string, int64, Records) error { return nil }
func (noArchive) Touch(Shelf)                                                  {}
func (noArchive) Drop(Shelf) error                                             { return nil }
func (noArchive) Shelves() []ShelfInfo                                         { return nil }
