package verdict_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
)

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
	if v.Witness != nil || shown.Witness == nil || shown.Witness.Trace[0][0] != 1 {
		t.Errorf("got %+v, and then %+v", v, shown)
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
