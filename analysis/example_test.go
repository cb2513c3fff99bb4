package analysis_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"nkpl/analysis"
)

func ExampleVerify() {
	files := []analysis.File{analysis.Text("net.nkpl", `
net = ((@sw=1 ⋅ @sw←2 ∪ @sw=2 ⋅ @sw←3) ⋅ δ)⋆
for i ∈ 1..2 do check @sw=2 ⋅ net ⋅ @sw=i ≡ ⊥`)}

	verified := true
	for result, err := range analysis.Verify(context.Background(), files, analysis.Options{Timeout: time.Minute}) {
		if err != nil {
			log.Fatal(err) // a file is unreadable or has an error, or the context has ended
		}
		// OK is false for a check that is unknown too, not only for one that failed.
		verified = verified && result.OK()
		if check := result.Check; check != nil {
			fmt.Println(check.LoopVariables(), check.Status)
			if example := check.Counterexample(); example != nil {
				fmt.Println("input:", example.Input)
			}
		}
	}
	fmt.Println("verified:", verified)
	// Output:
	// [i=1] passed
	// [i=2] failed
	// input: @sw=2
	// verified: false
}

// An error in a program does not end the run, so a caller can collect them all.
func ExampleVerify_errors() {
	files := []analysis.File{
		{Path: "missing.nkpl"},
		analysis.Text("typo.nkpl", "check ingress ≡ ⊥\ncheck δ ≢ ⊥"),
	}
	for result, err := range analysis.Verify(context.Background(), files, analysis.Options{}) {
		switch {
		case result.Problem != nil:
			fmt.Printf("%s: %s: %s\n", result.Root, result.Problem.Severity, result.Problem.Message)
		case err != nil:
			log.Fatal(err)
		case result.Check != nil:
			fmt.Printf("%s: check %s\n", result.Root, result.Check.Status)
		}
	}
	// Output:
	// missing.nkpl: error: cannot be read: there is no such file
	// typo.nkpl: error: `ingress` is not defined
	// typo.nkpl: check blocked
	// typo.nkpl: check passed
}
