package config

import (
	"unicode"
	"unicode/utf8"
)

// plainSpace undoes what a web page or a word processor does to the gaps of a settings file, which no editor
// shows. Any kind of space becomes the plain one, and a mark without width is dropped.
func plainSpace(r rune) rune {
	const zeroWidthSpace, wordJoiner, byteOrderMark = '\u200b', '\u2060', '\ufeff'
	switch {
	case r < utf8.RuneSelf:
		return r
	case unicode.Is(unicode.Zs, r):
		return ' '
	case r == zeroWidthSpace || r == wordJoiner || r == byteOrderMark || unicode.Is(unicode.Bidi_Control, r):
		return -1
	}
	return r
}
