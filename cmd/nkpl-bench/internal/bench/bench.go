// Package bench measures the nkpl binary from outside, as whole processes, and
// a peer verifier beside it.
//
// The two take turns on each file, so that a change in the machine's load falls
// on both. Every figure is a median, and comes only from runs that succeeded.
// Results are Markdown tables, written a row at a time.
package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// KATchTime matches the line in which KATch prints its own time.
const KATchTime = `Execution time of .*: ([0-9.,]+) s`

// A Benchmark says what to run and how often.
type Benchmark struct {
	// Binary is the nkpl executable.
	Binary string
	// Peer is a command that takes a file as its last argument, or nil.
	Peer []string
	// PeerTime finds the time that the peer prints: its first group is the seconds.
	// If it is nil, the peer's whole process is timed.
	PeerTime *regexp.Regexp
	Runs     int
	// Timeout limits each run. Zero means no limit.
	Timeout time.Duration
	// Scratch is a folder for generated programs and commands' output.
	Scratch string
	Out     io.Writer
}

// A sample is the cost of one run. Peak is in bytes, or zero if it is unknown.
type sample struct {
	Time time.Duration
	Peak int64
}

func median(samples []sample) sample {
	var times []time.Duration
	var peaks []int64
	for _, s := range samples {
		times, peaks = append(times, s.Time), append(peaks, s.Peak)
	}
	return sample{middle(times), middle(peaks)}
}

func middle[T ~int64](values []T) T {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// A failedRun is the error for a command that did not succeed.
type failedRun struct {
	outcome
	command []string
	output  []byte
}

func (f *failedRun) Error() string {
	return fmt.Sprintf("%q did not succeed: %s%s", strings.Join(f.command, " "), f.Failure, lastLines(f.output))
}

// lastLines quotes the end of a command's output, to follow an error message.
func lastLines(output []byte) string {
	const maxBytes = 1000
	var text strings.Builder
	for line := range strings.Lines(string(output[max(0, len(output)-maxBytes):])) {
		if line = strings.TrimSpace(line); line != "" {
			text.WriteString("\n  " + printable(line))
		}
	}
	return text.String()
}

// run runs a command once, and returns its output too.
func (b *Benchmark) run(ctx context.Context, command []string, timeout time.Duration) (sample, []byte, error) {
	l := launch{Command: command, Output: filepath.Join(b.Scratch, "output.txt"), Timeout: timeout}
	result, err := l.start(ctx)
	if err != nil {
		return sample{}, nil, err
	}
	output, err := os.ReadFile(l.Output)
	if result.Failure != "" {
		return sample{}, nil, &failedRun{result, command, output}
	}
	return result.sample, output, err
}

func (b *Benchmark) runOurs(ctx context.Context, timeout time.Duration, args ...string) (sample, error) {
	s, _, err := b.run(ctx, append([]string{b.Binary, "check"}, args...), timeout)
	return s, err
}

func (b *Benchmark) runPeer(ctx context.Context, path string) (sample, error) {
	s, output, err := b.run(ctx, append(slices.Clone(b.Peer), path), b.Timeout)
	if err != nil || b.PeerTime == nil {
		return s, err
	}
	matches := b.PeerTime.FindAllSubmatch(output, -1)
	if len(matches) == 0 {
		return sample{}, fmt.Errorf("the peer printed no time that matches `%s`%s", b.PeerTime, lastLines(output))
	}
	printed := string(matches[len(matches)-1][1])
	// A JVM prints a decimal comma in many locales.
	seconds, err := strconv.ParseFloat(strings.Replace(printed, ",", ".", 1), 64)
	if err != nil {
		return sample{}, fmt.Errorf("the peer's time %q is not a number of seconds", printed)
	}
	s.Time = time.Duration(seconds * float64(time.Second))
	return s, nil
}

// measure returns our medians on a file, and the peer's if there is one.
func (b *Benchmark) measure(ctx context.Context, path string) (ours, peer sample, err error) {
	ourRuns, peerRuns := make([]sample, b.Runs), make([]sample, b.Runs)
	for i := range b.Runs {
		if ourRuns[i], err = b.runOurs(ctx, b.Timeout, path); err != nil {
			return sample{}, sample{}, err
		}
		if b.Peer == nil {
			continue
		}
		if peerRuns[i], err = b.runPeer(ctx, path); err != nil {
			return sample{}, sample{}, err
		}
	}
	return median(ourRuns), median(peerRuns), nil
}

// Compare prints the time and peak memory of each workload.
func (b *Benchmark) Compare(ctx context.Context, workloads []Workload) error {
	return b.tabulate(ctx, workloads, nil, nil)
}

// Growth is like [Benchmark.Compare], and adds the cost per atom, which is
// one mention of a field.
func (b *Benchmark) Growth(ctx context.Context, workloads []Workload) error {
	columns := []string{"Atoms", "Time per atom", "Memory per atom"}
	return b.tabulate(ctx, workloads, columns, func(ours sample, atoms int) []string {
		return []string{
			strconv.Itoa(atoms),
			quotient(int64(ours.Time), int64(atoms), " ns"),
			quotient(ours.Peak, int64(atoms), " B"),
		}
	})
}

func (b *Benchmark) tabulate(ctx context.Context, workloads []Workload, extraColumns []string, extraCells func(ours sample, atoms int) []string) error {
	t := table{out: b.Out, columns: append([]string{"Workload", "Time", "Peak memory"}, extraColumns...)}
	if b.Peer != nil {
		t.columns = append(t.columns, "Peer's time", "Peer's memory", "Time ratio", "Memory ratio")
	}
	return b.each(workloads, func(w Workload, path string, atoms int) error {
		ours, peer, err := b.measure(ctx, path)
		if err != nil {
			return err
		}
		cells := []string{w.Name, duration(ours.Time), megabytes(ours.Peak)}
		if extraCells != nil {
			cells = append(cells, extraCells(ours, atoms)...)
		}
		if b.Peer != nil {
			cells = append(cells, duration(peer.Time), megabytes(peer.Peak),
				quotient(int64(peer.Time), int64(ours.Time), "×"), quotient(peer.Peak, ours.Peak, "×"))
		}
		return t.row(cells...)
	})
}
