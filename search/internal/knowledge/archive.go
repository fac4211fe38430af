package knowledge

import (
	"context"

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

// noArchive keeps nothing.
type noArchive struct{}

func (noArchive) Get(Shelf, []byte) ([]byte, bool)                             { return nil, false }
func (noArchive) Scan(Shelf, func(key, value []byte) bool) error               { return nil }
func (noArchive) Put(Shelf, string, Records) error                             { return nil }
func (noArchive) Replace(context.Context, Shelf, string, int64, Records) error { return nil }
func (noArchive) Touch(Shelf)                                                  {}
func (noArchive) Drop(Shelf) error                                             { return nil }
func (noArchive) Shelves() []ShelfInfo                                         { return nil }
