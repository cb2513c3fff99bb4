package gen

// An exit is one direction of a link, seen from the switch that it leaves.
type exit struct {
	port, to, toPort int
}

// wiring holds the exits of each switch.
type wiring [][]exit

// wire gives each end of each link a port of its own, counted from 1.
func wire(t *Topology) wiring {
	exits := make(wiring, len(t.Labels))
	used := make([]int, len(t.Labels))
	for _, link := range t.Links {
		used[link.From]++
		fromPort := used[link.From]
		used[link.To]++
		toPort := used[link.To]
		exits[link.From] = append(exits[link.From], exit{fromPort, link.To, toPort})
		if !link.OneWay {
			exits[link.To] = append(exits[link.To], exit{toPort, link.From, fromPort})
		}
	}
	return exits
}

// The entries of a routing table that are not the port of a link.
const (
	localPort = -1
	noRoute   = 0
)

// routesFrom returns, for each destination, the port on which a shortest path
// leaves source, and also a destination that is farthest away. Every hop brings
// a packet closer, so tables that were computed separately cannot form a loop.
func (w wiring) routesFrom(source int) (ports []int, farthest int) {
	ports = make([]int, len(w))
	ports[source] = localPort
	queue := append(make([]int, 0, len(w)), source)
	for head := 0; head < len(queue) && len(queue) < len(w); head++ {
		at := queue[head]
		for _, e := range w[at] {
			if ports[e.to] != noRoute {
				continue
			}
			ports[e.to] = ports[at]
			if at == source {
				ports[e.to] = e.port
			}
			queue = append(queue, e.to)
		}
	}
	return ports, queue[len(queue)-1]
}

// reached lists the destinations that a table has a route for.
func reached(ports []int) []int {
	var destinations []int
	for destination, port := range ports {
		if port != noRoute {
			destinations = append(destinations, destination)
		}
	}
	return destinations
}

// A region is a strongly connected component: its members all reach each other,
// and so they reach the same switches.
type region struct {
	members, reaches []int
}

func (w wiring) regions() []region {
	var regions []region
	indexes := map[string]int{}
	key := make([]byte, len(w))
	for source := range w {
		ports, _ := w.routesFrom(source)
		for destination, port := range ports {
			key[destination] = 0
			if port != noRoute {
				key[destination] = 1
			}
		}
		i, known := indexes[string(key)]
		if !known {
			i = len(regions)
			indexes[string(key)] = i
			regions = append(regions, region{reaches: reached(ports)})
		}
		regions[i].members = append(regions[i].members, source)
	}
	return regions
}
