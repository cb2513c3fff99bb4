package describe_test

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/analysis/report"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const network = `A = 1
B = 2
C = 3
D = 4
route = @sw=A ⋅ @pt←1
  ∪ @sw=B ⋅ (@dst=C ⋅ @pt←2 ∪ @dst=D ⋅ @pt←1 ∪ @dst=A ⋅ @pt←9)
topo = @sw=A ⋅ @pt=1 ⋅ @sw←B
  ∪ @sw=B ⋅ (@pt=1 ⋅ @sw←A ∪ @pt=2 ⋅ @sw←C)
  ∪ @sw=D ⋅ @sw←D ⋅ @pt←5
net = (route ⋅ topo ⋅ δ)⋆
`

func reportOn(t testing.TB, text string) *report.Report {
	plan, check, v := verdicttest.Last(t, text)
	return describe.Verdict(plan.Program, check, v, describe.Options{})
}

func TestMessages(t *testing.T) {
	for check, want := range map[string]string{
		"@sw=A ⋅ @dst=B ⋅ net ⋅ @sw=C ≢ ⊥": `
No packet gets through: 'route' has no rule for @sw=B ⋅ @dst=B.
The packet is dropped in 'route' (line 6).
Nothing gets past '@sw=C', where only this arrives: @sw ∈ {A, B}.
How far a packet gets:
  input: @sw=A ⋅ @dst=B ⋅ @pt=0
  1: @sw=B ⋅ @pt=1
  dropped: @sw=B ⋅ @dst=B ⋅ @pt=1`,
		"@sw=B ⋅ @dst=A ⋅ net ⋅ @sw=A ≢ ⊥": `
No packet gets through: 'topo' has no rule for @sw=B ⋅ @pt=9.
The packet is dropped in 'topo' (line 8), after 'route' applies '@sw=B ⋅ @dst=A ⋅ @pt←9' (line 6).
Nothing gets past '@sw=A', where only this arrives: @sw=B.
How far a packet gets: @sw=B ⋅ @dst=A ⋅ @pt=0, and dropped with @pt=9`,
		"@sw=A ⋅ @dst=D ⋅ net ⋅ @sw=D ≢ ⊥": `
No packet gets through: a packet with @dst=D circles in a forwarding loop, @sw=B → A → B.
In the loop, 'route' applies '@sw=B ⋅ @dst=D ⋅ @pt←1' (line 6).
In the loop, 'route' applies '@sw=A ⋅ @pt←1' (line 5).
Nothing gets past '@sw=D', where only this arrives: @sw ∈ {A, B}.
Nothing in '(route ⋅ topo ⋅ δ)⋆' leads there, from anywhere.
The way into the loop, which repeats hops 2 to 3:
  input: @sw=A ⋅ @dst=D ⋅ @pt=0
  1: @sw=B ⋅ @pt=1
  2: @sw=A
  3: @sw=B`,
		"@sw=A ⋅ net ⋅ @sw=C ≡ ⊥": `
A packet gets through: @sw=A ⋅ @dst=C, along @sw=A → B → C.
The left side has this trace:
  input: @sw=A ⋅ @pt=0 ⋅ @dst=C
  1: @sw=B ⋅ @pt=1
  2: @sw=C ⋅ @pt=2
  output: @sw=C ⋅ @pt=2 ⋅ @dst=C
All failing inputs: @sw=A ⋅ @dst=C`,
		"@a=1 ⋅ (@z=1 ∪ @z≠1) ⋅ @b←2 ≡ @a=1 ⋅ @b←3": `
The two sides differ for @a=1.
On the left, the check applies '@b←2'.
On the right, the check applies '@b←3'.
Only the left side has this trace: @a=1 ⋅ @b=0, and out with @b=2
Only the right side has this trace: @a=1 ⋅ @b=0, and out with @b=3
All failing inputs: @a=1`,
		"exists @pt (exists @dst (forward (@sw=A ⋅ @dst=D ⋅ net))) ≡ @sw=A ∪ @sw=C": `
The left side is missing @sw=C, and has extra packets: @sw=B.
On the left, a packet with @dst=D circles in a forwarding loop, @sw=B → A → B.`,
		"@sw=D ⋅ (topo ⋅ δ)⋆ ⋅ @sw=7 ≢ ⊥":                                        "\nNo packet gets through: nothing in '(topo ⋅ δ)⋆' leads to '@sw=7'.",
		"@sw=D ⋅ (topo ⋅ δ)⋆ ⋅ @sw=C ≢ ⊥":                                        "\nNo packet gets through: @sw=D ⋅ @pt=5 goes no further.\nAt the end of its way, 'topo' applies '@sw=D ⋅ @sw←D ⋅ @pt←5' (line 9).",
		"@sw=A ⋅ net ⋅ @sw=C ⋅ @pt=1 ≢ ⊥":                                        "\nNo packet gets through: '@pt=1' drops @pt=2.\nOnly this arrives there: @pt=2.",
		"@sw=B ⋅ @dst=A ⊑ backward net ⋅ @sw=A":                                  "\nThe left side has extra packets: @sw=B ⋅ @dst=A.\nOn the right, 'topo' has no rule for @sw=B ⋅ @pt=9.",
		"@sw=A ⋅ net ⋅ @sw=C ⋅ @dst=A ≢ ⊥":                                       "\nNo packet gets through: 'topo' has no rule for @sw=B ⋅ @pt=9.",
		"@sw=A ⋅ @sw←B ⋅ δ ⋅ @sw←C ⋅ δ ≡ ⊥":                                      "\nA packet gets through: @sw=A, along @sw=A → B → C.\nThe left side has this trace: @sw=A, then @sw=B → C, and out with @sw=C\n",
		"@a=1 ⋅ @a=2 ≢ @b=1 ⋅ @b=2":                                              "\nThe two sides are equivalent, and both are empty.\nOn the left, no packet gets through: '@a=1' and '@a=2' contradict each other.",
		"@a←1 ≢ @a←1 ⋅ @a=1":                                                     "\nThe two sides are equivalent, and neither is empty.",
		"@a=0 ∪ @b=0 ≡ ⊥":                                                        "\nA packet gets through: @a=0.",
		"@a ∈ 1..2 ≡ @a=1":                                                       "\nThe left side has extra packets: @a=2.\nOn the right, '@a=1' drops @a=2.\nA packet that only the left side passes: @a=2",
		"@b=0 ∪ @a=0 ≡ ⊥":                                                        "\nA packet gets through: @b=0.",
		"net ⋅ ⊥ ≡ δ ⋅ δ":                                                        "\nEvery packet gets through.\nThe left side, 'net ⋅ ⊥', is '⊥'.\nThe right side has this trace: any packet, in and out unchanged, after 2 hops\n",
		"@a=1 ⋅ @a←1 ⋅ δ ⋅ @a=2 ≢ ⊥":                                             "\nNo packet gets through: '@a=2' drops @a=1.\nOnly this arrives there: @a=1.\nHow far a packet gets: @a=1, dropped unchanged, after 1 hop",
		"exists @pt (exists @dst (forward (@sw=A ⋅ @dst=C ⋅ net))) ≡ @sw ∈ 1..4": "\nThe left side is missing @sw=D.\nNothing in '(route ⋅ topo ⋅ δ)⋆' (line 10) leads to such a packet, from anywhere.",
		"δ ⊑ δ ⋅ δ":                                                              "\nThe left side has a trace that the right side lacks, for every packet.\nThe right side has another δ where this trace ends.",
	} {
		want = strings.ReplaceAll(want[1:], "'", "`")
		if got := reportOn(t, network+"check "+check).Message(); !strings.HasPrefix(got, want) {
			t.Errorf("check %s:\n%s\n\nwant:\n%s", check, got, want)
		}
	}
}

func TestJSON(t *testing.T) {
	for text, want := range map[string]string{
		"one = 1\ncheck @sw=one⋅@sw←2⋅δ⋅@pt←7 ≡ ⊥": `{"side":"left","input":{"pt":0,"sw":1},"trace":[{"pt":0,"sw":2},{"pt":7,"sw":2}],"inputs":"@sw=1"}`,
		"check ⊥ ≡ @a←9007199254740993":            `{"side":"right","input":{"a":0},"trace":[{"a":"9007199254740993"}],"inputs":"⊤"}`,
		"check ⊤ ≢ ⊤":                              "null",
	} {
		_, _, v := verdicttest.Last(t, text)
		if got, _ := json.Marshal(describe.JSON(v, 0)); string(got) != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestHugeSetsAndTracesAreCut(t *testing.T) {
	const text = "step = ⊥\nfor i ∈ 1..900 do step = step ∪ @sw=i⋅@dst=i\np = step\nfor i ∈ 1..300 do p = p⋅@sw←i⋅δ\n"
	plan, check, v := verdicttest.Last(t, text+"check p ≡ ⊥")
	c := describe.JSON(v, report.MaxHops)
	if len(c.Trace) != 200 || !c.TraceTruncated || !c.Truncated || len(c.Inputs) > 4096 || len(c.Inputs) < 3000 || len(describe.JSON(v, 0).Trace) != 301 {
		t.Errorf("got %d hops and %d bytes of inputs", len(c.Trace), len(c.Inputs))
	}
	if _, _, part := verdicttest.Last(t, text+"check "+c.Inputs+" ⊑ step"); part.Status != verdict.Passed {
		t.Errorf("the cut inputs are not a part of all: %s", c.Inputs)
	}
	r := describe.Verdict(plan.Program, check, v, describe.Options{})
	if message := r.Message(); len(message) > 3000 || !strings.Contains(message, "(cut") || !strings.HasSuffix(r.Inputs, "∪ …") || !r.Traces[0].Truncated || len(r.Notes()) > 150 {
		t.Errorf("got %d notes and %s", len(r.Notes()), message)
	}
	whole := describe.Verdict(plan.Program, check, v, describe.Options{Whole: true})
	if len(whole.Traces[0].Hops) != 302 || !strings.Contains(whole.Document(), "@sw=900 ⋅ @dst=900") {
		t.Errorf("the whole report is cut: %s", whole.Document())
	}
}

var grammar = concrete.Grammar{Fields: 3, Values: []int64{0, 1, 2}, Depth: 3, Assignments: true, Dups: true, Booleans: true, Sets: true}

func drawProgram(t *rapid.T) string {
	text := ""
	for _, name := range []string{"p", "q", "r"} {
		text += fmt.Sprintf("%s = %v\n", name, grammar.Generator().Draw(t, name))
	}
	return text + "check " + rapid.SampledFrom([]string{"p⋅q ≡ p⋅r", "p ∪ q ⊑ r", "p⋅q⋆⋅r⋅@a=2 ≢ ⊥", "p ≢ q", "forward p⋅q ≡ backward r"}).Draw(t, "check") + "\n"
}

// A verdict is kept under its key and shown for other steps, whatever ran before it.
func TestReportsDependOnlyOnMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			text := drawProgram(t)
			plan, check, v := verdicttest.Last(t, text)

			renamed := regexp.MustCompile(`\b[pqr]\b`).ReplaceAllString(text, "${0}2")
			order := rapid.Permutation([]string{"a", "b", "c"}).Draw(t, "order")
			other := verdicttest.Text(t, drawProgram(t)+"-- moved\n"+strings.ReplaceAll(renamed, " ", "  "), compile.Options{FieldOrder: order})
			checks := verdicttest.Checks(other)
			verdicttest.Decide(t, other, checks[0])
			if checks[1].Key != check.Key {
				t.Fatal("the keys differ")
			}
			theirs := verdicttest.Decide(t, other, checks[1])
			write := func(v *verdict.Verdict) string {
				data, _ := json.Marshal(describe.JSON(v, 0))
				r := describe.Verdict(plan.Program, check, v, describe.Options{Whole: true})
				return r.Message() + r.Document() + string(data)
			}
			if write(v) != write(theirs) {
				t.Fatalf("%s\n%s\n\nbut with the order %v:\n%s", text, write(v), order, write(theirs))
			}
		}
	})
}

func TestRegressionChecksFailUntilTheInputIsMended(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := func(name string) string {
			text := grammar.Generator().Draw(t, name).String()
			if strings.HasPrefix(text, "(") {
				text = text[1 : len(text)-1]
			}
			return strings.ReplaceAll(text, "=1", "=i")
		}
		text := fmt.Sprintf("for i ∈ 1..2 do check %s %s %s -- note\n", side("left"), rapid.SampledFrom([]string{"≡", "<="}).Draw(t, "relation"), side("right"))
		plan := verdicttest.Text(t, text, compile.Options{})
		check := verdicttest.Checks(plan)[0]
		v := verdicttest.Decide(t, plan, check)
		edit, ok := describe.AddRegression(plan.Program, check, v)
		if ok != (v.Status == verdict.Failed) {
			t.Fatalf("%s has an edit: %v", text, ok)
		} else if !ok {
			return
		}
		_, _, added := verdicttest.Last(t, syntax.Apply(text, []syntax.Edit{edit}))
		if c := added.Counterexample; c == nil || !slices.Equal(c.Input, v.Counterexample.Input) {
			t.Fatalf("%s%s has the verdict %+v", text, edit.Text, added)
		}
	})
}

func TestRegressionText(t *testing.T) {
	for text, want := range map[string]string{
		"A = 1\r\ncheck @sw=A ∪ @sw=2 ≡ ⊥ -- why\r\n":        "A = 1\r\ncheck @sw=A ∪ @sw=2 ≡ ⊥ -- why\r\ncheck @sw=A ⋅ (@sw=A ∪ @sw=2) ≡ ⊥\r\n",
		"for in in 1..2 do check @a in in..5; @a:=0 <= @a=7": "for in in 1..2 do check @a in in..5; @a:=0 <= @a=7\ncheck @a=1 ; @a in 1..5; @a:=0 <= @a=1 ; @a=7",
		"for é ∈ 1..2 do check @a←e\u0301 ⊑ ⊥":               "for é ∈ 1..2 do check @a←e\u0301 ⊑ ⊥\ncheck @a=0 ⋅ @a←1 ⊑ ⊥",
		"for i ∈ -1..0 do check @a←(1-i) ⊑ ⊥":                "for i ∈ -1..0 do check @a←(1-i) ⊑ ⊥\ncheck @a=0 ⋅ @a←(1- -1) ⊑ ⊥",
		"check @a←::1 ∪ @b=\"e*\" ⊑ ⊥":                       "check @a←::1 ∪ @b=\"e*\" ⊑ ⊥\ncheck @a=:: ⋅ (@a←::1 ∪ @b=\"e*\") ⊑ ⊥",
		"check @a=1 ⋅ @a←2 ≡ ⊥":                              "",
		"check @a←2 ⊑ ⊥\ncheck @a=0 ⋅ @a←2 ⊑ ⊥":              "",
	} {
		plan := verdicttest.Text(t, text, compile.Options{})
		check, got := verdicttest.Checks(plan)[0], ""
		if edit, ok := describe.AddRegression(plan.Program, check, verdicttest.Decide(t, plan, check)); ok {
			got = syntax.Apply(text, []syntax.Edit{edit})
		}
		if got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}

func TestVacuousPasses(t *testing.T) {
	for text, want := range map[string]string{
		"check @sw=C ⋅ net ⋅ @sw=A ⊑ net":                 "this check passes only because its left side is empty: no packet gets past `@sw=A`",
		"for i ∈ 2..2 do check @a=1 ⋅ @a=i ≡ @b=1 ⋅ @b=i": "this check passes only because both of its sides are empty for i = 2: `@a=1` and `@a=i` contradict each other",
		"check @sw=C ⋅ net ⋅ @sw=A ≡ ⊥":                   "",
		"none = (⊥)\ncheck @a=1 ⋅ @a=2 ≡ none":            "",
		"check @a=1 ⋅ @a=2 ≡ @a ∈ {}":                     "",
		"check ⊥ ⋅ net ⊑ net":                             "",
		"check @sw=A ⋅ net ⊑ net":                         "",
	} {
		_, check, v := verdicttest.Last(t, network+text)
		got := ""
		for _, warning := range describe.Warnings(check, v) {
			got += warning.Message
		}
		if got != want || v.Status != verdict.Passed {
			t.Errorf("%s: %s, with %q", text, v.Status, got)
		}
	}
}

func TestALimitIsNamed(t *testing.T) {
	plan := verdicttest.Text(t, "p = ⊥\nfor i ∈ 0..60000 do p = p ∪ @a=i ⋅ @b=i\ncheck p ≡ ⊥", compile.Options{Memory: 1 << 20})
	check := verdicttest.Checks(plan)[0]
	v, _ := verdict.Decide(context.Background(), plan, check)
	r := describe.Verdict(plan.Program, check, v, describe.Options{Limits: plan.Options(), MemorySetting: "--memory"})
	if want := "The result is unknown: the memory limit of 1 MB was reached (raise it with --memory)."; r.Message() != want {
		t.Errorf("got %s", r.Message())
	}
}

func TestALoopIsDrawnAsOne(t *testing.T) {
	dot := reportOn(t, network+"check @sw=A ⋅ @dst=D ⋅ net ⋅ @sw=D ≢ ⊥").Traces[0].DOT()
	if !strings.Contains(dot, `h2 -> h1 [label="loop"`) || strings.Contains(dot, "h3") {
		t.Errorf("got %s", dot)
	}
}

func TestASentenceThatIsCutHasNoFullStop(t *testing.T) {
	check := "check ⊤"
	for i := range 20 {
		check += fmt.Sprintf(" ⋅ @f%d=1", i)
	}
	if got := reportOn(t, check+" ≡ ⊥").Summary.String(); !strings.HasSuffix(got, "@f11=1 ⋅ …") {
		t.Errorf("got %s", got)
	}
}
