package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"nkpl/analysis"
)

const (
	passing = "check δ ≢ ⊥\n"
	failing = "check δ ≡ ⊥\n"
	// huge needs more than 4 MB.
	huge = "p = ⊥\nfor i ∈ 0..60000 do p = p ∪ @a=i ⋅ @b=i\ncheck p ≢ ⊥\n"
)

// endless returns a check that counts to 2^60, one hop at a time.
func endless() string {
	text := "zero = ⊤\nones = ⊤\ninc = ⊥\n"
	for i := range 60 {
		text += fmt.Sprintf("zero = zero ⋅ @x%d=0\nones = ones ⋅ @x%[1]d=1\ninc = @x%[1]d=0 ⋅ @x%[1]d←1 ∪ @x%[1]d=1 ⋅ @x%[1]d←0 ⋅ inc\n", i)
	}
	return text + "check (zero ⋅ (inc ⋅ δ)⋆ ⋅ ones) ∩ (inc ⋅ δ ⋅ inc ⋅ δ)⋆ ≡ ⊥\n"
}

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func verifyText(ctx context.Context, text string, options analysis.Options) iter.Seq2[analysis.Result, error] {
	return analysis.Verify(ctx, []analysis.File{analysis.Text("a", text)}, options)
}

// wantResults compares a run with a list such as "a passed; b undefined-name". It
// also checks that each result agrees with its error and with OK.
func wantResults(t *testing.T, results iter.Seq2[analysis.Result, error], want string) {
	t.Helper()
	var got []string
	for r, err := range results {
		var text string
		var wantErr error
		wantOK := false
		switch {
		case r.Check != nil:
			text, wantOK = string(r.Check.Status), r.Check.Status == analysis.Passed
		case r.Problem != nil && r.Problem.Severity == analysis.Error:
			text, wantErr = r.Problem.Code, r.Problem
		case r.Problem != nil:
			text, wantOK = r.Problem.Code, true
		case r.Output != nil && r.Output.Limit != nil:
			text = r.Output.Limit.Error()
		case r.Output != nil:
			text, wantOK = r.Output.Text+r.Output.Folder, true
		default:
			text, wantErr = err.Error(), err
		}
		if !errors.Is(err, wantErr) || r.OK() != wantOK {
			t.Errorf("%s comes with the error %v, and OK is %v", text, err, r.OK())
		}
		got = append(got, strings.TrimSpace(filepath.ToSlash(r.Root)+" "+text))
	}
	if strings.Join(got, "; ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, "; "), want)
	}
}

func TestEveryKindOfResult(t *testing.T) {
	text := passing + failing + "check missing ≡ ⊥\ndead = @a=1 ⋅ @a=2\nprint @a=1\ngraphviz \"out\" δ"
	want := "a passed; a failed; a undefined-name; a blocked; a never-passes"
	t.Chdir(t.TempDir())
	wantResults(t, verifyText(t.Context(), text, analysis.Options{}), want)
	wantResults(t, verifyText(t.Context(), text, analysis.Options{Outputs: true}), want+"; a @a=1; a out")
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("files were written: %v", entries)
	}
}

func TestInvalidArguments(t *testing.T) {
	for want, files := range map[string][]analysis.File{
		"there is no file to verify":            {{Path: "a", ImportOnly: true}},
		"a file's path is empty":                analysis.Folder(""),
		"two different texts have the path ./a": {analysis.Text("a", passing), analysis.Text("./a", failing)},
	} {
		wantResults(t, analysis.Verify(t.Context(), files, analysis.Options{}), want)
	}
	wantResults(t, analysis.Verify(t.Context(), nil, analysis.Options{}), "there is no file to verify")
	for _, options := range []analysis.Options{{Timeout: -1}, {Memory: -1}} {
		wantResults(t, verifyText(t.Context(), passing, options), "a limit on time or memory is negative")
	}
	wantResults(t, verifyText(t.Context(), passing, analysis.Options{FieldOrder: []string{"@sw"}}), `"@sw" in the field order is not a field's name`)
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		text    string
		options analysis.Options
		want    string
	}{
		{huge, analysis.Options{Memory: 4 << 20}, "the memory limit of 4 MB was reached"},
		{endless(), analysis.Options{Timeout: 10 * time.Millisecond, TimeoutSetting: "-t"}, "the time limit of 10ms was reached (raise it with -t)"},
	} {
		check := onlyCheck(t, c.text, c.options)
		if check.Status != analysis.Unknown || fmt.Sprint(check.Limit) != c.want || check.Counterexample() != nil || !strings.Contains(check.Report().Summary.String(), c.want) {
			t.Errorf("the check is %s with the limit %v, want %q", check.Status, check.Limit, c.want)
		}
	}
	wantResults(t, verifyText(t.Context(), huge+"print p\n"+passing, analysis.Options{Memory: 4 << 20, Outputs: true}),
		"a unknown; a the memory limit of 4 MB was reached; a passed")
}

func TestFieldOrder(t *testing.T) {
	// The diagram of a = b is small if their bits alternate, and exponential if all of a comes first.
	text := "equal = ⊤\n"
	var badOrder []string
	for i := range 24 {
		text += fmt.Sprintf("equal = equal ⋅ (@a%d=0 ⋅ @b%[1]d=0 ∪ @a%[1]d=1 ⋅ @b%[1]d=1)\n", i)
		badOrder = append(badOrder, fmt.Sprint("a", i))
	}
	text += "check equal ≢ ⊥"
	wantResults(t, verifyText(t.Context(), text, analysis.Options{Memory: 4 << 20}), "a passed")
	wantResults(t, verifyText(t.Context(), text, analysis.Options{Memory: 4 << 20, FieldOrder: badOrder}), "a unknown")
}

func TestProgramHasField(t *testing.T) {
	files := []analysis.File{analysis.Text("a", passing+"unused = @x=1"), {Path: "missing"}}
	for r, err := range analysis.Verify(t.Context(), files, analysis.Options{}) {
		if isReadable := err == nil; r.ProgramHasField("x") != isReadable || r.ProgramHasField("y") {
			t.Errorf("the fields of %s are wrong", r.Root)
		}
	}
}

func TestCancellationIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	options := analysis.Options{Progress: func(p analysis.Progress) {
		if p.Done == 1 && p.Total == 2 && p.Root == "a" && p.Statement != nil && p.Statement.Place().Span.Start > 0 {
			cancel(errors.New("stopped"))
		}
	}}
	wantResults(t, verifyText(ctx, passing+endless(), options), "a passed; stopped")

	// A context that has already ended gives its cause alone, whatever the file holds.
	for range 50 {
		for _, file := range []analysis.File{analysis.Text("a", ""), analysis.Text("a", passing), {Path: "missing"}} {
			wantResults(t, analysis.Verify(ctx, []analysis.File{file}, analysis.Options{}), "stopped")
		}
	}
}

func TestLeavingTheLoopStopsAllWork(t *testing.T) {
	table := "table = ⊥" + strings.Repeat(" ∪ @a=1 ⋅ @b←2", 5000) + "\ncheck table ≢ ⊥\n"
	files := []analysis.File{analysis.Text("a", passing+endless()), analysis.Text("b", table+endless())}
	before := runtime.NumGoroutine()
	for name, leave := range map[string]func() bool{"break": func() bool { return true }, "panic": func() bool { panic("leave") }} {
		func() {
			defer func() {
				if cause := recover(); cause != nil && cause != "leave" {
					t.Error(cause)
				}
			}()
			for _, err := range analysis.Verify(t.Context(), files, analysis.Options{}) {
				if err != nil {
					t.Error(err)
				}
				if leave() {
					break
				}
			}
		}()
		// A goroutine is still counted for a moment after its work has ended.
		for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("%d goroutines are left after a %s", runtime.NumGoroutine()-before, name)
			}
		}
	}
}

// A panickingContext makes Verify panic on the caller's goroutine.
type panickingContext struct{ context.Context }

func (panickingContext) Done() <-chan struct{} { panic("on purpose") }

func TestAPanicEndsTheRunWithAnInternalError(t *testing.T) {
	wantResults(t, verifyText(panickingContext{t.Context()}, passing, analysis.Options{}), "internal error: on purpose")
	for _, err := range verifyText(panickingContext{t.Context()}, passing, analysis.Options{}) {
		if internal, ok := errors.AsType[*analysis.InternalError](err); !ok || !strings.Contains(internal.Stack, "panickingContext.Done") {
			t.Errorf("got %#v", err)
		}
	}
}

func TestTheCallersOwnPanicReachesIt(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "mine" {
			t.Errorf("got %v", cause)
		}
	}()
	wantResults(t, verifyText(t.Context(), endless(), analysis.Options{Progress: func(analysis.Progress) { panic("mine") }}), "")
}
