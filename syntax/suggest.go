package syntax

import (
	"strings"
	"unicode/utf8"
)

// Suggest returns the candidate that word is most likely a misspelling of. It
// may differ in case, and by about one edit for every four characters, up to
// three. Of equally near candidates it returns the first in sorted order, so
// the order in which they are given does not matter.
func Suggest(word string, candidates []string) (string, bool) {
	const longest = 64
	if len(word) > longest*utf8.UTFMax {
		return "", false
	}
	folded := []rune(strings.ToLower(word))
	allowed := min((len(folded)+1)/4, 3)
	best, found := "", false
	for _, candidate := range candidates {
		if extra := utf8.RuneCountInString(candidate) - len(folded); candidate == word || max(extra, -extra) > allowed {
			continue
		}
		d := editDistance(folded, []rune(strings.ToLower(candidate)))
		if d < allowed || d == allowed && (!found || candidate < best) {
			best, found, allowed = candidate, true, d
		}
	}
	return best, found
}

// editDistance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func editDistance(a, b []rune) int {
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, old, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
