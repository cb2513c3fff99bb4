// Package shorten cuts the pieces of a message to a readable size.
package shorten

import (
	"strings"
	"unicode/utf8"
)

// The most bytes that a piece of a sentence may take.
const (
	Excerpt  = 80
	ShortSet = 160
	LongSet  = 600
)

// MaxFields is the most fields of a packet that a sentence lists.
const MaxFields = 12

// Clip cuts a text to about limit bytes, and marks the cut with "…".
func Clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "…"
}

// Join joins the first and last of many parts, with "…" for the others.
func Join(parts []string, separator string, head, tail int) string {
	if len(parts) > head+tail+1 {
		parts = append(append(parts[:head:head], "…"), parts[len(parts)-tail:]...)
	}
	return strings.Join(parts, separator)
}
