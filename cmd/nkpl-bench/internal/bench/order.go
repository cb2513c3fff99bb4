package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	// maxFields keeps a workload to 720 orders.
	maxFields = 6
	// exitLimit is the exit status of a check that ran into a limit.
	exitLimit = 3
)

// FieldOrders sets the automatic field order against every fixed one: on each
// workload, on a copy with its fields renamed, and on a copy with its
// statements reordered. The copies show whether the automatic choice depends on
// anything but the program's meaning.
func (b *Benchmark) FieldOrders(ctx context.Context, workloads []Workload) error {
	t := table{out: b.Out, columns: []string{
		"Workload", "Copy", "Automatic", "Best order", "Best time", "Worst order", "Worst time", "Automatic ÷ best",
	}}
	return b.each(workloads, func(w Workload, path string, _ int) error {
		original, err := readProgram(path)
		if err != nil {
			return err
		}
		if n := len(original.fields()); n < 1 || n > maxFields {
			return fmt.Errorf("trying every order needs 1 to %d fields, and it has %d", maxFields, n)
		}
		report := func(name, path string, p program) error {
			cells, err := b.raceOrders(ctx, path, p.fields())
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return t.row(append([]string{w.Name, name}, cells...)...)
		}
		reportCopy := func(name string, p program) error {
			path := filepath.Join(b.Scratch, "copy.nkpl")
			if err := os.WriteFile(path, p.text(), 0o600); err != nil {
				return err
			}
			return report(name, path, p)
		}
		if err := report("as written", path, original); err != nil {
			return err
		}
		if err := reportCopy("renamed", original.renamed()); err != nil {
			return err
		}
		return reportCopy("reordered", original.reordered())
	})
}

// An entrant is one fixed order in a race.
type entrant struct {
	order   string
	samples []sample
	// stopped says why the order has no time.
	stopped string
}

// raceOrders returns the cells of a row, from the automatic order's time on.
func (b *Benchmark) raceOrders(ctx context.Context, path string, fields []string) ([]string, error) {
	var automatic []sample
	var entrants []*entrant
	for _, order := range permutations(fields) {
		entrants = append(entrants, &entrant{order: strings.Join(order, ",")})
	}
	for range b.Runs {
		s, err := b.runOurs(ctx, b.Timeout, path)
		if err != nil {
			return nil, err
		}
		automatic = append(automatic, s)
		// A bad order can take hours, and is out of the race long before that.
		cutoff := 10*s.Time + time.Second
		if b.Timeout > 0 {
			cutoff = min(cutoff, b.Timeout)
		}
		for _, e := range entrants {
			if err := b.runEntrant(ctx, e, path, cutoff); err != nil {
				return nil, err
			}
		}
	}
	return standings(median(automatic).Time, entrants), nil
}

func (b *Benchmark) runEntrant(ctx context.Context, e *entrant, path string, cutoff time.Duration) error {
	if e.stopped != "" {
		return nil
	}
	s, err := b.runOurs(ctx, cutoff, "--field-order", e.order, path)
	var failed *failedRun
	switch {
	case err == nil:
		e.samples = append(e.samples, s)
	case errors.As(err, &failed) && failed.TimedOut:
		e.stopped = "stopped at " + duration(cutoff)
	case errors.As(err, &failed) && failed.ExitCode == exitLimit:
		e.stopped = "hit a limit"
	default:
		return err
	}
	return nil
}

func (e *entrant) time() time.Duration {
	if e.stopped != "" {
		return math.MaxInt64
	}
	return median(e.samples).Time
}

func standings(automatic time.Duration, entrants []*entrant) []string {
	slices.SortStableFunc(entrants, func(a, b *entrant) int { return cmp.Compare(a.time(), b.time()) })
	best, worst := entrants[0], entrants[len(entrants)-1]
	cells := []string{duration(automatic)}
	for _, e := range []*entrant{best, worst} {
		cells = append(cells, e.order, cmp.Or(e.stopped, duration(e.time())))
	}
	if best.stopped != "" {
		return append(cells, unknown)
	}
	return append(cells, quotient(int64(automatic), int64(best.time()), "×"))
}

func permutations(items []string) [][]string {
	orders := [][]string{nil}
	for _, item := range items {
		var longer [][]string
		for _, order := range orders {
			for i := len(order); i >= 0; i-- {
				longer = append(longer, slices.Insert(slices.Clone(order), i, item))
			}
		}
		orders = longer
	}
	return orders
}
