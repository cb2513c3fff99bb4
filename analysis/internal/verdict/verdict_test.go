package verdict_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// The interpreter runs the drawn expressions themselves, so this holds the parser,
// lowering and the resolution of names to the semantics too.
func TestVerdictsAgreeWithTheInterpreter(t *testing.T) {
	grammars := []concrete.Grammar{
		{Fields: 2, Values: []int64{0, 1, 2, -1}, Depth: 3, Assignments: true, Booleans: true, Sets: true},
		{Fields: 2, Values: []int64{0, 1, 2}, Depth: 2, Assignments: true, Dups: true, Sets: true},
		{Fields: 2, Values: []int64{0, 1, 2}, Depth: 2, Assignments: true, Dups: true, Booleans: true, Sets: true},
		{Fields: 2, Values: []int64{math.MaxInt64, math.MaxInt64 - 2, math.MinInt64, math.MinInt64 + 1}, Depth: 2, Assignments: true, Sets: true},
	}
	property := func(t *rapid.T) {
		g := rapid.SampledFrom(grammars).Draw(t, "grammar").Generator()
		left, right := g.Draw(t, "left"), g.Draw(t, "right")
		relation := rapid.SampledFrom([]string{"≡", "⊑", "≢"}).Draw(t, "relation")
		script := concrete.NewScript(t)
		check := fmt.Sprintf("check %s %s %s", script.Write(left), relation, script.Write(right))
		text := script.Definitions() + check
		_, _, v := verdicttest.Last(t, text)

		difference := concrete.Apply(syntax.Xor, left, right)
		if relation == "⊑" {
			difference.Op = syntax.Difference
		}
		m := concrete.New(2, difference)
		if (v.Status == verdict.Passed) != (relation == "≢") {
			if slices.ContainsFunc(m.Packets(), func(p concrete.Packet) bool { return m.Passes(difference, p) }) {
				t.Fatalf("a difference is missed in\n%s", text)
			}
			return
		}
		example := cmp.Or(v.Counterexample, v.Witness)
		var packets concrete.Trace
		for _, values := range slices.Concat([]value.Packet{example.Input}, example.Trace) {
			packet := concrete.NewPacket([]int64{0, 0})
			for i, name := range example.Fields {
				packet = packet.With(int(name[0]-'a'), values[i].Int())
			}
			packets = append(packets, packet)
		}
		if !m.Accepts(difference, packets[0], packets[1:]) {
			t.Fatalf("%v does not tell the sides apart in\n%s", example.Witness, text)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			property(t)
		}
	})
}

// counter defines `zero` and `count`, a counter of so many bits.
func counter(bits int) string {
	count, zero := "⊥", "⊤"
	for bit := range bits {
		count, zero = fmt.Sprintf("(@b%d=0⋅@b%[1]d←1 ∪ @b%[1]d=1⋅@b%[1]d←0⋅%s)", bit, count), fmt.Sprintf("%s⋅@b%d=0", zero, bit)
	}
	return "zero = " + zero + "\ncount = " + count + "\n"
}

var costlyEvidence = map[string]verdict.Status{
	"check zero⋅(count⋅δ)⋆ ≡ zero⋅(count⋅δ)⋆⋅@b0=0":               verdict.Failed,
	"check zero⋅(count⋅δ)⋆⋅@b0=2 ≢ zero⋅(count⋅δ)⋆⋅@b0=2":         verdict.Failed,
	"check zero⋅(count⋅δ)⋆⋅@b0=2 ≡ zero⋅(count⋅δ)⋆⋅@b0=2":         verdict.Passed,
	"check zero⋅(count⋅δ)⋆⋅@b0=1 ⊑ zero⋅count⋅δ⋅(count⋅δ)⋆⋅@b1=1": verdict.Failed,
}

func TestALimitWhileExplainingKeepsTheVerdict(t *testing.T) {
	incomplete := 0
	for text, want := range costlyEvidence {
		for memory := int64(64 << 10); memory <= 4<<20; memory *= 2 {
			plan := verdicttest.Text(t, counter(11)+text, compile.Options{Memory: memory})
			v, err := verdict.Decide(context.Background(), plan, verdicttest.Checks(plan)[0])
			if err != nil || v.Status != want && (v.Status != verdict.Unknown || v.Limit == nil) {
				t.Fatalf("%s in %d bytes: %+v, %v", text, memory, v, err)
			}
			if v.Status == want && v.Limit != nil {
				incomplete++
			}
		}
	}
	if incomplete == 0 {
		t.Error("no limit fell inside an explanation")
	}
}

func TestTheRulesSurviveALimitOnFindingAllInputs(t *testing.T) {
	check := "check (count⋅δ)⋆"
	for bit := range 40 {
		check += fmt.Sprintf("⋅@b%d=1", bit)
	}
	plan := verdicttest.Text(t, counter(40)+check+" ≡ ⊥", compile.Options{Memory: 16 << 20})
	v, err := verdict.Decide(t.Context(), plan, verdicttest.Checks(plan)[0])
	if err != nil || v.Status != verdict.Failed || v.Limit == nil {
		t.Fatalf("got %+v, %v", v, err)
	}
	if c := v.Counterexample; c.Inputs != nil || c.Rules == nil || c.Irrelevant == nil {
		t.Errorf("got %+v", c)
	}
}

func TestAPlainPassDoesNotWaitForAHardQuestionOfEmptiness(t *testing.T) {
	_, _, v := verdicttest.Last(t, counter(50)+"hard = zero⋅(count⋅δ)⋆⋅@b0=2\ncheck hard ≡ hard")
	if v.Status != verdict.Passed || v.Vacuous != nil {
		t.Errorf("got %+v", v)
	}
}

// A countdown is a context that ends when it has been asked so many times.
type countdown struct {
	context.Context
	left *atomic.Int64
}

func (c countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestACancelledExplanationIsNoVerdict(t *testing.T) {
	for text := range costlyEvidence {
		_, _, whole := verdicttest.Last(t, counter(8)+text)
		for polls := int64(0); ; polls++ {
			ctx := countdown{context.Background(), new(atomic.Int64)}
			ctx.left.Store(polls)
			plan := verdicttest.Text(t, counter(8)+text, compile.Options{})
			v, err := verdict.Decide(ctx, plan, verdicttest.Checks(plan)[0])
			if errors.Is(err, context.Canceled) {
				continue
			}
			if err != nil || v.Limit != nil || v.Status != whole.Status || (v.Vacuous == nil) != (whole.Vacuous == nil) || (v.Unreachable == nil) != (whole.Unreachable == nil) {
				t.Errorf("%s after %d polls: %+v, %v", text, polls, v, err)
			}
			break
		}
	}
}

func TestAWitnessIsMadeOnlyOnDemand(t *testing.T) {
	plan := verdicttest.Text(t, "check @a←1 ≢ ⊥", compile.Options{})
	check := verdicttest.Checks(plan)[0]
	v, _ := verdict.Decide(context.Background(), plan, check)
	shown, _ := verdict.WithWitness(context.Background(), plan, check, v)
	if v.Witness != nil || shown.Witness == nil || shown.Witness.Trace[0][0].Int() != 1 {
		t.Errorf("got %+v, and then %+v", v, shown)
	}
}

// pools has the ways to write a policy that may choose any of so many ports.
var pools = map[string]string{
	"typed":   "field @sport : 0..65535\nports = %d..%d\npool = @sport←ports",
	"untyped": "ports = %d..%d\npool = @sport←ports",
	"listed":  "ports = %d..%d\npool = ⊥\nfor p ∈ %[1]d..%d do pool = pool ∪ @sport←p",
}

// withPool returns a check in which nat runs a pool on a packet that already has one of its ports.
func withPool(pool string, ports int, check string) string {
	return fmt.Sprintf(pool, 1024, 1023+ports) + "\nnat = @sport ∈ ports ⋅ pool\ncheck " + check
}

var poolChecks = map[string]verdict.Status{
	"nat ≢ ⊥":         verdict.Passed,
	"nat⋆ ⊑ pool ∪ ⊤": verdict.Passed,
	"(nat ⋅ δ)⋆ ⊑ ((pool ∪ ⊤) ⋅ δ)⋆": verdict.Passed,
	"nat ≡ pool":                      verdict.Failed,
	"nat ⋅ @src←1 ⊑ ⊤":                verdict.Failed,
	"nat ⋅ (nat ⋅ δ)⋆ ⋅ @sport=0 ≢ ⊥": verdict.Failed,
	"forward nat ≡ @sport=1":          verdict.Failed,
}

// A copy of the pool for each port would take 72 MB.
func TestAPoolOfPortsIsDecidedAndExplainedInLittleMemory(t *testing.T) {
	for name, pool := range pools {
		for check, want := range poolChecks {
			plan := verdicttest.Text(t, withPool(pool, 3000, check), compile.Options{Memory: 12 << 20})
			if v := verdicttest.Decide(t, plan, verdicttest.Checks(plan)[0]); v.Status != want {
				t.Errorf("%s, with the %s pool, is %s", check, name, v.Status)
			}
		}
	}
}

func BenchmarkPoolOfPorts(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(pools)) {
		for _, check := range slices.Sorted(maps.Keys(poolChecks)) {
			b.Run(name+"/"+check, func(b *testing.B) {
				for b.Loop() {
					verdicttest.Last(b, withPool(pools[name], 64512, check))
				}
			})
		}
	}
}

// The check fails, so each time includes a counter-example, its blame and the failing inputs.
func BenchmarkSizeOfSets(b *testing.B) {
	for _, set := range []string{"443..443", "10.1.2.3", "10.0.0.0/8", "2001:db8::1", "2001:db8::/64", "0..0x3fffffffffffffff", "12345..0x4000000000003038"} {
		b.Run(set, func(b *testing.B) {
			for b.Loop() {
				verdicttest.Last(b, "hop = @sw=1 ⋅ @f ∈ "+set+" ⋅ @sw←2 ∪ @sw=2 ⋅ @sw←3\ncheck @sw=1 ⋅ (hop ⋅ δ)⋆ ⋅ @sw=3 ≡ ⊥")
			}
		})
	}
}

// Each iteration fails after up to 500 hops through a table of 500 rules.
func BenchmarkExplain(b *testing.B) {
	var rules []string
	for sw := range 500 {
		rules = append(rules, fmt.Sprintf("@sw=%d⋅@sw←%d", sw, sw+1))
	}
	for name, check := range map[string]string{"unreachable": "@sw=999 ≢ ⊥", "counterexample": "@sw=500 ≡ ⊥"} {
		plan := verdicttest.Text(b, "route = "+strings.Join(rules, " ∪ ")+"\nfor i ∈ 0..499 do check @sw=i⋅(route⋅δ)⋆⋅"+check, compile.Options{})
		checks := verdicttest.Checks(plan)
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				verdicttest.Decide(b, plan, checks[i%len(checks)])
			}
		})
	}
}
