package bench

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const unknown = "n/a"

// A table writes Markdown. Its heading waits for the first row, so that a
// benchmark that fails at once prints only its error.
type table struct {
	out     io.Writer
	columns []string
	started bool
}

var markup = regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$]")

func (t *table) row(cells ...string) error {
	var text string
	if !t.started {
		t.started = true
		text = markdownRow(t.columns) + "|---|" + strings.Repeat("---:|", len(t.columns)-1) + "\n"
	}
	_, err := io.WriteString(t.out, text+markdownRow(cells))
	return err
}

func markdownRow(cells []string) string {
	row := "|"
	for _, cell := range cells {
		row += " " + markup.ReplaceAllString(printable(cell), `\$0`) + " |"
	}
	return row + "\n"
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}

// figure writes a number with three digits, or more if its whole part has more.
func figure(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 2; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%s ms", figure(d.Seconds()*1000))
	}
	return fmt.Sprintf("%s s", figure(d.Seconds()))
}

func megabytes(bytes int64) string { return quotient(bytes, 1e6, " MB") }

// quotient writes a/b. If either is zero, it was not measured, and the result is unknown.
func quotient(a, b int64, unit string) string {
	if a == 0 || b == 0 {
		return unknown
	}
	return figure(float64(a)/float64(b)) + unit
}
