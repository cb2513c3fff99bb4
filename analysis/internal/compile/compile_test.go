package compile_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/engine"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func join(count int, separator string, part func(i int) string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = part(i)
	}
	return strings.Join(parts, separator)
}

// table is a definition large enough to be compiled on its own.
func table(name, first, second string, step int) string {
	return name + " = " + join(800, " ∪ ", func(i int) string { return fmt.Sprintf("@%s=%d⋅@%s←%d", first, i, second, i+step) }) + "\n"
}

// equivalences reports, for each check, whether its sides are equivalent.
func equivalences(ctx context.Context, c *compile.Compiler, text string) ([]bool, error) {
	p := programtest.Build(text)
	if len(p.Problems) > 0 {
		return nil, fmt.Errorf("%+v", p.Problems[0])
	}
	var results []bool
	plan := c.Plan(p)
	for _, check := range programtest.Checks(p) {
		var holds bool
		err := plan.With(ctx, check, func(s *compile.Session) { holds = s.Equivalent(s.Term(check, check.Left), s.Term(check, check.Right)) })
		if err != nil {
			return nil, err
		}
		results = append(results, holds)
	}
	return results, nil
}

func expect(t *testing.T, c *compile.Compiler, text string, want ...bool) {
	t.Helper()
	if got, err := equivalences(t.Context(), c, text); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// One compiler serves all the programs, so what it keeps from one, in one field
// order, must be right for the next.
func TestProgramsMeanWhatTheInterpreterSays(t *testing.T) {
	grammar := concrete.Grammar{Fields: 3, Values: []int64{0, 1}, Depth: 2, Assignments: true, Booleans: true, Sets: true}
	padding := strings.Repeat(" ∪ ⊥", 2000)
	compiler := compile.New(compile.Options{})
	rapid.Check(t, func(t *rapid.T) {
		text := "p = ⊥\nq = ⊤\n"
		for range rapid.IntRange(1, 5).Draw(t, "definitions") {
			name := rapid.SampledFrom([]string{"p", "q"})
			text += fmt.Sprintf("%s = %s %s %s%s\n", name.Draw(t, "name"), name.Draw(t, "used"),
				rapid.SampledFrom([]string{"∪", "⋅", "∖", "⊕", "∩"}).Draw(t, "op"), grammar.Generator().Draw(t, "expr"),
				rapid.SampledFrom([]string{"", "", padding}).Draw(t, "padding"))
		}
		p := programtest.Build(text + "check p ∪ q⋅p ∪ @a=7⋅@b=7⋅@c=7 ≡ ⊥")
		check, names := programtest.Checks(p)[0], []string{"a", "b", "c"}
		expr := programtest.Expand(check, check.Left, names)
		machine := concrete.New(len(names), expr)
		inputs := rapid.SliceOfN(rapid.SampledFrom(machine.Packets()), 4, 4).Draw(t, "inputs")
		var got, want []engine.Set
		err := compiler.Plan(p).With(context.Background(), check, func(s *compile.Session) {
			set := func(packet concrete.Packet) engine.Set {
				return s.Singleton(s.Fields(names), programtest.Values(packet))
			}
			for _, input := range inputs {
				outputs := engine.None
				for output := range machine.Outputs(expr, input) {
					outputs = s.Or(outputs, set(output))
				}
				got, want = append(got, s.Push(set(input), s.Term(check, check.Left))), append(want, outputs)
			}
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("outputs differ from the interpreter's: %v", err)
		}
	})
}

func TestLargeDefinitionsAreCompiledOnce(t *testing.T) {
	c := compile.New(compile.Options{})
	route, link := table("route", "sw", "pt", 1), table("link", "pt", "out", 2)
	var group sync.WaitGroup
	for i := range 6 {
		group.Go(func() {
			expect(t, c, route+link+fmt.Sprintf("check @sw=%d⋅route⋅link ≡ @sw=%[1]d⋅@pt←%d⋅@out←%d", i, i+1, i+3), true)
		})
	}
	group.Wait()
	if built := c.UnitsBuilt(); built != 2 {
		t.Errorf("two tables were compiled %d times", built)
	}
	expect(t, c, route+table("link", "pt", "out", 3)+"check @sw=0⋅route⋅link ≡ @sw=0⋅@pt←1⋅@out←3", false)
	if built := c.UnitsBuilt(); built != 3 {
		t.Errorf("after an edit to one table, there were %d compilations", built)
	}
}

// A table this size becomes its unit without being copied.
func TestAHugeTableServesEveryFieldNumbering(t *testing.T) {
	c := compile.New(compile.Options{})
	route := "route = " + join(450, " ∪ ", func(sw int) string {
		return fmt.Sprintf("@sw=%d⋅(%s)", sw, join(450, "∪", func(dst int) string { return fmt.Sprintf("@dst=%d⋅@pt←%d", dst, dst/(sw+1)%4) }))
	}) + "\ncheck @sw=1⋅@dst=7⋅route ≡ @sw=1⋅@dst=7⋅@pt←3\ncheck @sw=1⋅@dst=8⋅route ≡ @sw=1⋅@dst=8⋅@pt←3"
	expect(t, c, route, true, false)
	expect(t, c, "print @vlan=1\n"+route, true, false)
	if built := c.UnitsBuilt(); built != 1 {
		t.Errorf("the table was compiled %d times", built)
	}
}

func TestLongChainsOfDefinitions(t *testing.T) {
	const length = 30_000
	c := compile.New(compile.Options{})
	expect(t, c, fmt.Sprintf("all = ⊥\nfor i ∈ 1..%d do all = all ∪ @sw=i\ncheck all ≡ @sw ∈ 1..%[1]d", length), true)
	expect(t, c, fmt.Sprintf("p = @a←1\nfor i ∈ 1..%d do p = (p ∩ p)\ncheck p ≡ @a←1", length), true)
	expect(t, c, "p = @a=0⋅@a←1 ∪ @a=1⋅@a←0\nfor i ∈ 1..200 do p = p⋅p\ncheck p ≡ @a ∈ 0..1", true)
}

// Compiling each link of such a chain would take 100 MB.
func TestAChainOfOneOperatorIsCompiledInOneStep(t *testing.T) {
	for _, text := range []string{
		"p = ⊥\nfor i ∈ 1..5000 do p = @a=i ⊕ p\ncheck p ≡ @a ∈ 1..5000",
		"p = ⊤\nfor i ∈ 1..5000 do p = p ∩ @a≠i\ncheck p ≡ ¬(@a ∈ 1..5000)",
		"p = ⊤\nfor i ∈ 1..5000 do p = p ∖ @a=i\ncheck p ≡ ¬(@a ∈ 1..5000)",
		"p = @a=1 ∖ @b=1\nq = ⊤ ∖ p\nr = q ∖ @c=1\ncheck r ≡ (@a≠1 ∪ @b=1) ⋅ @c≠1",
	} {
		expect(t, compile.New(compile.Options{Memory: 8 << 20}), text, true)
	}
}

// hard is a check whose diagrams are exponential in [exponentialOrder].
func hard(pairs int) string {
	return "check " + join(pairs, " ⋅ ", func(i int) string { return fmt.Sprintf("(@x%d=0 ⊕ @y%[1]d=0)", i) }) + " ≡ ⊥"
}

func exponentialOrder(pairs int) []string {
	return strings.Split(join(pairs, ",", func(i int) string { return fmt.Sprint("x", i) }), ",")
}

func TestALimitEndsOnlyItsOwnCheck(t *testing.T) {
	for want, options := range map[error]compile.Options{
		compile.ErrTimeout: {Timeout: 20 * time.Millisecond},
		engine.ErrMemory:   {Memory: 4 << 20},
	} {
		options.FieldOrder = exponentialOrder(60)
		c := compile.New(options)
		if _, err := equivalences(t.Context(), c, hard(60)); !errors.Is(err, want) || !compile.IsLimit(err) {
			t.Errorf("got %v, want %v", err, want)
		}
		if options.Timeout == 0 {
			expect(t, c, hard(4), false)
		}
	}
}

func TestChecksThatFitAloneFitTogether(t *testing.T) {
	const pairs = 13
	options := compile.Options{FieldOrder: exponentialOrder(pairs), Memory: 1 << 18}
	for ; ; options.Memory += options.Memory / 4 {
		if _, err := equivalences(t.Context(), compile.New(options), hard(pairs)); !errors.Is(err, engine.ErrMemory) {
			break
		}
	}
	c := compile.New(options)
	var group sync.WaitGroup
	for range 6 {
		group.Go(func() { expect(t, c, hard(pairs), false) })
	}
	group.Wait()
}

func TestCancellingIsNoLimit(t *testing.T) {
	c := compile.New(compile.Options{})
	text := table("route", "sw", "pt", 1) + "check route ≡ ⊥"
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := equivalences(ctx, c, text); !errors.Is(err, context.Canceled) || compile.IsLimit(err) {
		t.Errorf("got %v", err)
	}
	expect(t, c, text, false)
}

func TestAPanicIsAnInternalError(t *testing.T) {
	p := programtest.Build("check ⊤ ≡ ⊤")
	err := compile.New(compile.Options{}).Plan(p).With(t.Context(), p.Steps[0], func(*compile.Session) { panic("a bug") })
	if !errors.Is(err, compile.ErrInternal) || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got %v", err)
	}
}

func TestFieldOrderFollowsTheTables(t *testing.T) {
	const (
		links  = "links = @port=9 ∪ @at=0⋅(@port=0⋅@at←1⋅@port←0) ∪ @at=1⋅(@port=0⋅@at←0⋅@port←0)\n"
		routes = "routes = @at=0⋅(@to=0⋅@port←9 ∪ @to=1⋅@port←0) ∪ @at=1⋅(@to=0⋅@port←0 ∪ @to=1⋅@port←9)\n"
	)
	order := func(text string, first ...string) string {
		p := programtest.Build(text + "\ncheck links ∪ routes ≢ ⊥")
		return strings.Join(compile.New(compile.Options{FieldOrder: first}).Plan(p).FieldOrder(), " ")
	}
	for _, text := range []string{
		links + routes,
		routes + links,
		"print @port=1 ∪ @to=1\n" + routes + links,
		routes + links + strings.Repeat("check @to=1⋅@at=0⋅(routes⋅links)⋆ ≢ ⊥\n", 50),
		"west = @to=0⋅@port←9 ∪ @to=1⋅@port←0 ∪ @to=2⋅@port←0\neast = @to=0⋅@port←0 ∪ @to=1⋅@port←9 ∪ @to=2⋅@port←0\n" +
			"routes = @at=0⋅west ∪ @at=1⋅east\n" + links + "net = routes⋅links\nprint net",
	} {
		if got := order(text); got != "at to port" {
			t.Errorf("the order is %q for\n%s", got, text)
		}
	}
	for _, byDestination := range []string{
		"@to=0⋅@at=0⋅@port←9 ∪ @to=0⋅@at=1⋅@port←0 ∪ @to=1⋅@at=0⋅@port←0 ∪ @to=1⋅@at=1⋅@port←9",
		"@to=0⋅(@at=0⋅@port←9 ∪ @at=1⋅@port←0) ∪ @to=1⋅(@at=0⋅@port←0 ∪ @at=1⋅@port←9)",
	} {
		if got := order("routes = " + byDestination + "\n" + links + "print links⋅routes"); !strings.HasPrefix(got, "at ") {
			t.Errorf("the order is %q for %s", got, byDestination)
		}
	}
	if got := order(links+routes, "port", "unused", "port"); got != "port at to" {
		t.Errorf("with port first, the order is %q", got)
	}
}
