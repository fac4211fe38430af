package knowledge

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// Stored values are sequences of unsigned varints. A list is its length, then its elements.
//
//	combination  key: permutation hash, word (big-endian, 8 and 2 bytes each)
//	             value: order as float bits, record, list of offsets
//	criterion    key: its name; value: record
//	record       uses, states, bridges, intersections
//	answer       key: hash of the start (8 bytes, big-endian), then its row
//	             value: bound, the two efforts in nanoseconds, strategy (list of bytes), path (list),
//	             and the edition unless that is 0

// AppendNumbers appends varints to a value.
func AppendNumbers(value []byte, numbers ...uint64) []byte {
	for _, number := range numbers {
		value = binary.AppendUvarint(value, number)
	}
	return value
}

// AppendList appends a list to a value.
func AppendList[T ~uint8 | ~uint16 | ~int](value []byte, list []T) []byte {
	value = AppendNumbers(value, uint64(len(list)))
	for _, element := range list {
		value = binary.AppendUvarint(value, uint64(element))
	}
	return value
}

// A Decoder reads a value. After any fault it yields zeros, and OK is false.
type Decoder struct {
	Rest   []byte
	failed bool
}

// Number reads a varint.
func (d *Decoder) Number() uint64 {
	number, size := binary.Uvarint(d.Rest)
	if size <= 0 {
		d.failed = true
		return 0
	}
	d.Rest = d.Rest[size:]
	return number
}

// OK reports whether the whole value was read without fault.
func (d *Decoder) OK() bool { return !d.failed && len(d.Rest) == 0 }

// List reads a list whose elements must lie below limit.
func List[T ~uint8 | ~uint16 | ~int](d *Decoder, limit int) []T {
	length := d.Number()
	if length > uint64(len(d.Rest)) {
		d.failed = true
		return nil
	}
	list := make([]T, length)
	for i := range list {
		element := d.Number()
		if element >= uint64(limit) {
			d.failed = true
			return nil
		}
		list[i] = T(element)
	}
	return list
}

func appendRecord(value []byte, r combolib.Record) []byte {
	return AppendNumbers(value, r.Uses, r.States, r.Bridges, r.Intersections)
}

func (d *Decoder) record() combolib.Record {
	return combolib.Record{Uses: d.Number(), States: d.Number(), Bridges: d.Number(), Intersections: d.Number()}
}

func encodeCombo(c combolib.Combo) []byte {
	return AppendList(appendRecord(AppendNumbers(nil, math.Float64bits(c.Order)), c.Record), c.Offsets)
}

func decodeCombo(g *graph.Graph, key, value []byte) (c combolib.Combo, ok bool) {
	if len(key) < 10 || len(key)%2 != 0 {
		return c, false
	}
	c.Hash = binary.BigEndian.Uint64(key)
	for at := 8; at < len(key); at += 2 {
		m := puzzle.Move(binary.BigEndian.Uint16(key[at:]))
		if int(m) >= g.Count(g.Forward) {
			return c, false
		}
		c.Word = append(c.Word, m)
	}
	d := Decoder{Rest: value}
	c.Order = math.Float64frombits(d.Number())
	c.Record = d.record()
	c.Offsets = List[int](&d, len(c.Word))
	return c, d.OK() && c.Order >= 1 && len(c.Offsets) > 0
}

func answerKey(g *graph.Graph, start kernel.Rows) []byte {
	return append(binary.BigEndian.AppendUint64(nil, g.HashOne(start)), start...)
}

func encodeAnswer(a states.Answer) []byte {
	value := AppendNumbers(nil, uint64(a.Bound), uint64(a.AnytimeEffort), uint64(a.CycleEffort))
	value = AppendList(AppendList(value, []byte(a.Strategy)), a.Path)
	if a.Edition == 0 {
		return value
	}
	return AppendNumbers(value, uint64(a.Edition))
}

func decodeAnswer(g *graph.Graph, key, value []byte) (a states.Answer, ok bool) {
	if len(key) != 8+g.Stride() {
		return a, false
	}
	d := Decoder{Rest: value}
	a = states.Answer{
		Start: append(kernel.Rows(nil), key[8:]...),
		Bound: int(d.Number()), AnytimeEffort: time.Duration(d.Number()), CycleEffort: time.Duration(d.Number()),
		Strategy: string(List[byte](&d, 256)), Path: List[puzzle.Move](&d, g.Count(g.Forward)),
	}
	if len(d.Rest) > 0 {
		a.Edition = int(d.Number())
	}
	return a, d.OK() && a.Bound >= 0 && a.Bound <= len(a.Path)
}
