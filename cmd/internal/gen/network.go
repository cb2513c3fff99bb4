package gen

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MaxEachPairSwitches keeps [Checks.EachPair] to a million checks.
const MaxEachPairSwitches = 1_000

// Checks picks the properties that a network program states. All of them hold.
type Checks struct {
	// Reachability follows a packet between one pair of switches.
	Reachability bool
	// AllPairs has one check for each source, and EachPair one for each source
	// and destination.
	AllPairs, EachPair bool
	// Slicing shows that the routes to two halves of the network do not interfere.
	Slicing bool
}

// Network is a topology with shortest-path routing and the given checks.
func Network(t *Topology, checks Checks) (*Program, error) {
	switch size := len(t.Labels); {
	case size == 0:
		return nil, errors.New("the network has no switches")
	case checks.EachPair && size > MaxEachPairSwitches:
		return nil, fmt.Errorf("one check for each pair is limited to %d switches, and the network has %d",
			MaxEachPairSwitches, size)
	}
	return &Program{func(p *printer) {
		n := network{printer: p, wiring: wire(t), namer: newNamer()}
		n.names = n.namer.switches(t.Labels)
		n.printSwitches(t)
		n.printTopology()
		n.printRouting()
		if checks.Reachability {
			n.printReachability()
		}
		if checks.AllPairs {
			n.printAllPairs()
		}
		if checks.EachPair {
			n.printEachPair()
		}
		if checks.Slicing {
			n.printSlicing()
		}
	}}, nil
}

type network struct {
	*printer
	wiring wiring
	namer  namer
	names  []string
}

func (n network) printSwitches(t *Topology) {
	n.comment("The network %s. Written by nkpl gen.", quote(t.Title))
	n.comment("A packet is at switch @sw and port @pt, on its way to switch @dst.")
	n.section("Switches: %d", len(n.names))
	for s, name := range n.names {
		if label := t.Labels[s]; strings.ReplaceAll(label, " ", "_") != name {
			n.comment("%s", quote(label))
		}
		n.line("%s = %d", name, s)
	}
	n.section("The port on which a packet stays once it has arrived.")
	n.line("local = %d", localPort)
}

func (n network) printTopology() {
	n.section("Each link takes a packet to the switch and port at its far end.")
	n.line("topology = @pt=local")
	for s, exits := range n.wiring {
		for _, e := range exits {
			n.line("  ∪ @sw=%s ⋅ @pt=%d ⋅ @sw←%s ⋅ @pt←%d", n.names[s], e.port, n.names[e.to], e.toPort)
		}
	}
}

func (n network) printRouting() {
	n.section("Each switch sends a packet along a path with the fewest hops.")
	tables := make([]string, len(n.names))
	for s, name := range n.names {
		if n.failed {
			return
		}
		tables[s] = n.namer.reserve("routes_" + name)
		ports, _ := n.wiring.routesFrom(s)
		n.line("%s = @dst=%s ⋅ @pt←local", tables[s], name)
		for destination, port := range ports {
			if port != localPort && port != noRoute {
				n.line("  ∪ @dst=%s ⋅ @pt←%d", n.names[destination], port)
			}
		}
		n.text("\n")
	}
	n.define("routing", union, len(tables), func(s int) string { return "@sw=" + n.names[s] + " ⋅ " + tables[s] })
	n.section("Any number of hops, each recorded by δ.")
	n.line("network = (routing ⋅ topology ⋅ δ)⋆")
}

func (n network) checkPair(source, destination int, reachable bool) {
	relation := "≡"
	if reachable {
		relation = "≢"
	}
	n.check("@sw=%s ⋅ @dst=%s ⋅ network ⋅ @sw=%[2]s %s ⊥", n.names[source], n.names[destination], relation)
}

func (n network) printReachability() {
	source := 0
	for s, exits := range n.wiring {
		if slices.ContainsFunc(exits, func(e exit) bool { return e.to != s }) {
			source = s
			break
		}
	}
	ports, farthest := n.wiring.routesFrom(source)
	n.section("Reachability: a packet gets to the switch that is farthest from its source.")
	n.checkPair(source, farthest, true)
	if cutOff := slices.Index(ports, noRoute); cutOff >= 0 {
		n.comment("No path joins these two.")
		n.checkPair(source, cutOff, false)
	}
}

func (n network) printAllPairs() {
	const claim = "exists @pt (exists @dst (forward (@sw=%s ⋅ network))) ≡ %s"
	regions := n.wiring.regions()
	if len(regions) == 1 {
		last := len(n.names) - 1
		n.section("All pairs: every switch reaches every other.")
		n.line("everywhere = rangesum @sw 0..%d", last)
		n.line("for source ∈ 0..%d do", last)
		n.line("  check "+claim, "source", "everywhere")
		n.stats.Checks += len(n.names)
		return
	}
	for i, region := range regions {
		n.section("All pairs, part %d of %d: these switches reach this set and no more.", i+1, len(regions))
		set := n.namer.reserve(fmt.Sprintf("part%d", i+1))
		n.define(set, union, len(region.reaches), func(j int) string { return "@sw=" + n.names[region.reaches[j]] })
		for _, s := range region.members {
			n.check(claim, n.names[s], set)
		}
	}
}

func (n network) printEachPair() {
	n.section("All pairs, one check each: a packet arrives exactly where there is a path.")
	for source := 0; source < len(n.names) && !n.failed; source++ {
		ports, _ := n.wiring.routesFrom(source)
		for destination, port := range ports {
			if destination != source {
				n.checkPair(source, destination, port != noRoute)
			}
		}
	}
}

func (n network) printSlicing() {
	middle := (len(n.names) + 1) / 2
	n.section("Slicing: the routes to two halves of the network act together as they do apart.")
	n.line("low_half = rangesum @dst 0..%d", middle-1)
	if middle < len(n.names) {
		n.line("high_half = rangesum @dst %d..%d", middle, len(n.names)-1)
	} else {
		n.line("high_half = ⊥")
	}
	n.line("low_slice = low_half ⋅ routing")
	n.line("high_slice = high_half ⋅ routing")
	n.check("((low_slice ∪ high_slice) ⋅ topology ⋅ δ)⋆")
	n.line("  ≡ (low_slice ⋅ topology ⋅ δ)⋆ ∪ (high_slice ⋅ topology ⋅ δ)⋆")
}
