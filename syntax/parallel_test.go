package syntax_test

import (
	"reflect"
	"runtime"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

func checkParts(t failer, text string, gap int) {
	if got, want := syntax.ParseInParts(text, gap), syntax.Parse(text); !reflect.DeepEqual(got, want) {
		t.Fatalf("%q in parts of %d bytes: got\n%swant\n%s", text, gap, syntaxtest.Describe(got), syntaxtest.Describe(want))
	}
}

func TestPartsParseAsTheWholeDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := syntaxtest.HalfTyped().Draw(t, "first") + syntaxtest.HalfTyped().Draw(t, "second")
		checkParts(t, text, 1)
		checkParts(t, text, rapid.IntRange(2, 200).Draw(t, "gap"))
	})
	checkReparse(t, syntax.Parse("x = a"), allPairs(60))
}

func TestAPanicOnAnyCoreReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for _, failing := range []int32{1, 2} {
		func() {
			defer func() {
				if r := recover(); r != "fault" {
					t.Errorf("call %d: recovered %v", failing, r)
				}
			}()
			var calls atomic.Int32
			syntax.RunInParallel(2, func() {
				if calls.Add(1) == failing {
					panic("fault")
				}
			})
		}()
	}
}
