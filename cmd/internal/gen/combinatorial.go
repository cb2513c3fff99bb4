package gen

import "fmt"

// MaxSize is the largest n for [Inc], [Flip] and [Nondet].
const MaxSize = 4_000_000

func sized(n int, print func(*printer)) (*Program, error) {
	if n < 1 || n > MaxSize {
		return nil, fmt.Errorf("the size must be from 1 to %d, not %d", MaxSize, n)
	}
	return &Program{print}, nil
}

// numbered fills format with 1, 2, 3 and so on.
func numbered(format string) func(int) string {
	return func(i int) string { return fmt.Sprintf(format, i+1) }
}

// Inc is a counter of n bits, with a check that it gets from zero to its maximum.
func Inc(n int) (*Program, error) {
	return sized(n, func(p *printer) {
		p.comment("A %d-bit counter, with @x1 as its lowest bit. Written by nkpl gen.", n)
		p.section("Each step adds the carry to one bit.")
		for i := 1; i <= n && !p.failed; i++ {
			p.line("add%d = @carry=0", i)
			p.line("  ∪ @carry=1 ⋅ @x%[1]d=0 ⋅ @x%[1]d←1 ⋅ @carry←0", i)
			p.line("  ∪ @carry=1 ⋅ @x%[1]d=1 ⋅ @x%[1]d←0 ⋅ @carry←1", i)
		}
		p.section("The carry ripples through all the bits.")
		p.define("ripple", sequence, n, numbered("add%d"))
		p.line("inc = @carry←1 ⋅ ripple ⋅ @carry←0")
		p.section("Counting up from all zeros reaches all ones.")
		p.define("zeros", sequence, n, numbered("@x%d=0"))
		p.define("ones", sequence, n, numbered("@x%d=1"))
		p.check("zeros ⋅ inc⋆ ⋅ ones ≢ ⊥")
	})
}

// Flip inverts n bits, with a check that doing so twice changes nothing.
func Flip(n int) (*Program, error) {
	return sized(n, func(p *printer) {
		p.comment("Inverts the bits @x1 to @x%d. Written by nkpl gen.", n)
		p.section("Each step swaps 0 and 1 in one field, and keeps any other value.")
		for i := 1; i <= n && !p.failed; i++ {
			p.line("flip%[1]d = @x%[1]d=0 ⋅ @x%[1]d←1 ∪ @x%[1]d=1 ⋅ @x%[1]d←0 ∪ @x%[1]d≠0 ⋅ @x%[1]d≠1", i)
		}
		p.section("Inverting every bit twice changes nothing.")
		p.define("flip", sequence, n, numbered("flip%d"))
		p.check("flip ⋅ flip ≡ ⊤")
	})
}

// Nondet sets three fields to every value from 0 to n, with a check that doing
// so twice is the same as once.
func Nondet(n int) (*Program, error) {
	return sized(n, func(p *printer) {
		p.comment("Sets three fields to every value from 0 to %d. Written by nkpl gen.", n)
		for _, field := range []string{"sw", "pt", "dst"} {
			p.text("\n")
			p.define("any_"+field, union, n+1, func(i int) string { return fmt.Sprintf("@%s←%d", field, i) })
		}
		p.section("Choosing twice is the same as choosing once.")
		p.line("choose = any_sw ⋅ any_pt ⋅ any_dst")
		p.check("choose ⋅ choose ≡ choose")
	})
}
