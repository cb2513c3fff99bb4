package hover

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/analysis/source"
	"nkpl/internal/fakeeditor"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

// open returns the document of a text, which may have errors, and the offset of its ‸.
func open(t *testing.T, text string) (Document, uint32) {
	src := source.New("test.nkpl", "", syntax.Parse(strings.Replace(text, "‸", "", 1)))
	p, err := program.Build(context.Background(), src, nil)
	if err != nil {
		t.Fatal(err)
	}
	plan := compile.New(compile.Options{}).Plan(p)
	decide := func(check *program.Step) (*verdict.Verdict, string) {
		v, _ := verdict.Decide(context.Background(), plan, check)
		return v, ""
	}
	return Document{Plan: plan, Source: src, Verdict: decide, Timeout: time.Hour}, uint32(max(0, strings.Index(text, "‸")))
}

func markdownAt(t *testing.T, d Document, offset uint32) string {
	h, err := d.At(context.Background(), offset)
	if err != nil {
		t.Fatal(err)
	} else if h == nil {
		return ""
	}
	return h.Markdown()
}

const network = `A = 1
B = 2
C = 3
route = @sw=A ⋅ @pt←1 ∪ @sw=B ⋅ (@pt←1 ∪ @pt←2) ∪ @sw=9 ⋅ @pt←1
topo = @sw=A ⋅ @pt=1 ⋅ @sw←B ∪ @sw=B ⋅ @pt=2 ⋅ @sw←C ∪ @sw=9 ⋅ @sw←8
`

func TestHover(t *testing.T) {
	inRoute := func(at string) string { return strings.Replace(network, strings.Replace(at, "‸", "", 1), at, 1) }
	// A part that starts with ! must be absent. ' stands for a backtick.
	for text, parts := range map[string][]string{
		network + "check @sw=A ⋅ (route⋅‸topo⋅δ)⋆ ⋅ @sw=B ≢ ⊥": {
			"topo = @sw=A", "Defined at line 5", "**forward**", "@sw=8", "**backward**", "On the left side of this check",
			"**arriving**: '@sw=A ⋅ @pt=1 ∪ @sw=B ⋅ @pt ∈ {1, 2}'", "**leaving**: '@sw=B ⋅ @pt=1 ∪ @sw=C ⋅ @pt=2'", "end): '@sw=A ⋅ @pt=1'",
		},
		"check @a=1 ⋅ (@b←2 ∪ @b←3) ‸⋅ @b=3 ≢ ⊥":           {"**Sequence**", "ASCII ';'", "leaving it): '@a=1 ⋅ @b ∈ {2, 3}'", "end): '@a=1 ⋅ @b=3'"},
		"check @a=1 ⋅ (forward ‸@b←2) ≢ ⊥":                 {"starting again from all packets", "**arriving**: '⊤'"},
		"check @a=1 ⋅ (‸δ ∖ @b←2) ≢ ⊥":                     {"**Dup**", "**arriving**: '@a=1'", "left out", "!surviving"},
		"check @a=1 ⋅ @a=2 ⋅ ‸δ ≡ ⊥":                       {"no packet gets here", "!leaving"},
		"for i ∈ 1..3 do check @a=i ⋅ @a‸≠2 ≢ ⊥":           {"'i = 2', the first failing iteration", "**arriving**: '@a=2'"},
		"for i ∈ 1..3 do check @a=i ⋅ @a‸≠7 ≢ ⊥":           {"'i = 1', the first iteration"},
		"for i ∈ 3..1 do check ‸@a=i ≢ ⊥":                  {"no iteration"},
		"n = 4\nfor i ∈ 1..‸n do check @a=i ≢ ⊥":           {"n = 4", "defined at line 1"},
		network + "for i ∈ 1..2 do check ‸route ≡ @sw=i":   {"'i = 1' ('A')", "a whole side"},
		"for ‸i ∈ 1..4 do check @a=i ≢ ⊥":                  {"loop variable over '1..4'"},
		network + "check @sw=‸B ≢ ⊥":                       {"'B = 2', defined at line 2", "**forward**"},
		network + "check @sw=‸2 ≢ ⊥":                       {"name for '2' is 'B'"},
		network + "x = @sw ∈ A..‸C":                        {"'C = 3'"},
		network + "x = @sw ‸in A..C":                       {"**Set test**"},
		network + "x = ‸B":                                 {"B = 2", "!forward"},
		inRoute("‸C = 3"):                                  {"C = 3", "A value"},
		network + "x = ‸@pt ∈ 5..7":                        {"tested for 1, 2, 5..7", "set to 1, 2"},
		"x = @a=1 ⋅ @b=1 ‸∩ @c=1":                          {"**Intersection**", "ASCII 'intersect'", "groups as '(@b=1 ∩ @c=1)'"},
		"x = @a=1 ‸+ @b=1 ; @c=1":                          {"groups as '@a=1 + (@b=1 ; @c=1)'"},
		"x = @a=1‸? ⋅ @b←1":                                {"changes nothing", "put out): '@a=1'"},
		"p = @a←1\ncheck (‸p ⋅":                            {"p = @a←1", "put out): '@a=1'"},
		"p = @a←1\np = (δ ⋅ p‸":                            {"put out): '@a=1'"},
		network + "check @sw=‸B ⋅":                         {"B = 2", "defined at line 2"},
		"s = ⊥\nfor i ∈ 1..3 do s = s ∪ @a=i\ncheck ‸s ≡":  {"put out): '@a ∈ 1..3'", "!first iteration"},
		"x = @é=1 ⋅ ‸@e\u0301←2":                           {"tested for 1", "set to 2"},
		"x = @a‸=\u03381":                                  {"ASCII '!='"},
		"x = @a←1‸":                                        {"put out): '@a=1'"},
		"x = @a←1\ncheck ‸x ≡ missing":                     {"put out): '@a=1'", "!arriving"},
		"check ‸@a=1 ≡ missing":                            {"until the error"},
		"‸check @a=1 ≡ missing":                            {"**Check blocked**"},
		"check @a=1 ‸⊑ ⊤":                                  {"**Inclusion**", "ASCII '<='", "**Check passed**, in "},
		network + "‸check @sw=A⋅(route⋅topo⋅δ)⋆⋅@sw=C ≢ ⊥": {"**Check passed**", "input   A    0", "1       B*   1*"},
		"for i ∈ 1..3 do ‸check @a=i ⋅ @a≠2 ≢ ⊥":           {"**Check failed** (3 iterations: 1 failed, 2 passed)", "'@a=i' and '@a≠2' contradict each other"},

		inRoute("∪ @pt‸←2)") + "check @sw=A⋅route ≢ ⊥\ncheck @sw=B⋅route⋅topo ≢ ⊥\ncheck route ≡ ⊥": {
			"failed check at line 8", "of the check at line 7", "**leaving**: '@sw=B ⋅ @pt=2'", "**arriving**: '⊥' in the check at line 6",
		},
		"‸p = @a←1\ncheck @a=2⋅p ≡ @a=2⋅p⋅p":                       {"left side of the check at line 2", "right side", "**arriving**: '@a ∈ {1, 2}'"},
		"s = ⊥\nfor i ∈ 1..3 do s = s ∪ ‸@a=i\ncheck s ≢ ⊥":        {"put out): '@a=1'", "over all iterations of this definition", "**leaving**: '@a ∈ 1..3'"},
		"‸p = δ\n" + strings.Repeat("check p ≢ ⊥\n", 9):            {"6 more checks"},
		"s = ⊥\nfor i ∈ 1..500 do s = s ∪ @a=i⋅@b=i\ncheck ‸s ≢ ⊥": {"cut because it is large", "∪ …", "- '@a': 1..500", "for example '@a=1 ⋅ @b=1'", SetsAction},
	} {
		d, offset := open(t, text)
		got := markdownAt(t, d, offset)
		for _, part := range parts {
			part, isAbsent := strings.CutPrefix(strings.ReplaceAll(part, "'", "`"), "!")
			if strings.Contains(got, part) == isAbsent {
				t.Errorf("%s\nis wrong about %q:\n%s", text, part, got)
			}
		}
	}
}

func TestNothingToSay(t *testing.T) {
	for _, text := range []string{"‸", "x = @a=1 -- ‸why", "x = @a=1 ∪ -- ‸why\n  @a=2", "x = (‸@a=1", "x = δ\n‸x = (", "i = 1\nfor i ∈ 1..2 do check @a=‸i ⋅", "x = (\ny = (‸x", "x = δ  ‸  ∪ δ", `import "‸a"`} {
		if d, offset := open(t, text); markdownAt(t, d, offset) != "" {
			t.Errorf("%q has %s", text, markdownAt(t, d, offset))
		}
	}
}

func TestEveryOffsetHasAnAnswer(t *testing.T) {
	text := network + `n = 5
m = (n)
print 7
print m
forward exists @pt (rangesum @sw A..4)?? ⋅ ¬(@x≠1) -- é
for i ∈ 1..2 do for j in i..n do check (route ⊕ topo)⋆ ∖ @a in 1..j ⊑ forall @a backward ε⋅∅ ∪ δ
for k ∈ 2..1 do z = z ∪ @a=k
for k ∈ 1..lost do check @a=k ≡ ⊤
graphviz "out" route
bad = lost ∪ @a=lost ∪ @a=route ∪ n
check bad ≢ n
check (route ⋅ @sw=m ⋅ bad  z
`
	d, _ := open(t, text)
	for offset := range uint32(len(text) + 2) {
		h, err := d.At(context.Background(), offset)
		if err != nil || h != nil && (offset < h.Span.Start || offset > h.Span.End || strings.Contains(h.Markdown(), "internal error")) {
			t.Fatalf("at %d: %+v, %v", offset, h, err)
		}
		if _, err := d.Draw(context.Background(), offset, ""); err != nil {
			t.Fatalf("at %d: %v", offset, err)
		}
		if sets, _ := d.Sets(context.Background(), offset); sets == "" && d.HasExpression(offset) {
			t.Fatalf("at %d there are no sets", offset)
		}
	}
}

func TestASetThatTakesTooLongIsSaidToBeMissing(t *testing.T) {
	d, offset := open(t, "‸"+fakeeditor.Counter(60))
	d.Timeout = 50 * time.Millisecond
	if got := markdownAt(t, d, offset); !strings.Contains(got, "put out): unknown, because it could not be worked out in time") {
		t.Errorf("got %s", got)
	}
}

func undecided(*program.Step) (*verdict.Verdict, string) { return nil, "running" }

// With a timeout of an hour, this ends only if the flow is given up for its cost.
func TestAnEndlessCheckLeavesTheCheapSets(t *testing.T) {
	unknown := func(*program.Step) (*verdict.Verdict, string) { return &verdict.Verdict{Status: verdict.Unknown}, "" }
	for _, text := range []string{"check ‸@id=7 ⋅ count ≢ ⊥", "‸p = @id=7\ncheck p ⋅ count ≡ count ⋅ p\ncheck count ⋅ p ≢ ⊥"} {
		d, offset := open(t, fakeeditor.Counter(60)+text)
		for _, d.Verdict = range []func(*program.Step) (*verdict.Verdict, string){undecided, unknown} {
			got := markdownAt(t, d, offset)
			for _, part := range []string{"put out): `@id=7`", "lets through): `@id=7`", "the flow is unknown, because " + errTooCostly.Error(), SetsAction} {
				if !strings.Contains(got, part) {
					t.Errorf("%s\nlacks %q:\n%s", text, part, got)
				}
			}
		}
	}
}

func TestAnOrdinaryNetworkHasItsFlowBeforeItsVerdict(t *testing.T) {
	wantFlow := func(t *testing.T, d Document, offset uint32) {
		d.Verdict, d.Timeout = undecided, time.Hour
		if got := markdownAt(t, d, offset); !strings.Contains(got, "**surviving**") || strings.Contains(got, "unknown") {
			t.Errorf("got %s", got)
		}
	}
	for _, text := range []string{network + "check @sw=A ⋅ (route⋅‸topo⋅δ)⋆ ⋅ @sw=B ≢ ⊥", "check @a ∈ 1..100000 ⋅ ‸@b←1 ⋅ @a≠5 ≢ ⊥"} {
		d, offset := open(t, text)
		wantFlow(t, d, offset)
	}
	for _, name := range []string{"Kdl_reachability", "Cogentco-slicing"} {
		t.Run(name, func(t *testing.T) {
			plan := verdicttest.File(t, filepath.Join(testenv.Corpus(t), "katch", "fig10", name+".nkpl"))
			src := plan.Program.Root.Source
			wantFlow(t, Document{Plan: plan, Source: src}, uint32(strings.Index(src.File.Text, "top⋅δ")))
		})
	}
}

func TestTooManyContextsAreRefused(t *testing.T) {
	text := "‸p = δ\n"
	for i := range 14 {
		text += fmt.Sprintf("p = @f%d=0⋅p ∪ @f%[1]d=1⋅p\n", i)
	}
	d, offset := open(t, text+"check p ≢ ⊥")
	if got := markdownAt(t, d, offset); !strings.Contains(got, "more than the limit of 2000 ways") {
		t.Errorf("got %s", got)
	}
}

func TestSetsAreWhole(t *testing.T) {
	plan := verdicttest.Text(t, "s = ⊥\nfor i ∈ 1..500 do s = s ∪ @a=i⋅@b=i\nt = s", compile.Options{})
	d := Document{Plan: plan, Source: plan.Program.Root.Source}
	if got, err := d.Sets(context.Background(), uint32(len(d.Source.File.Text)-1)); err != nil || strings.Count(got, "@a=500 ⋅ @b=500") != 2 {
		t.Errorf("got %s, %v", got, err)
	}
}
