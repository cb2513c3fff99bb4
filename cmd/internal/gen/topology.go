package gen

import "fmt"

// The limits on a topology. A fully routed network of MaxSwitches has 50
// million atoms.
const (
	MaxSwitches = 5_000
	MaxLinks    = 200_000
)

var (
	errTooManySwitches = fmt.Errorf("the network has more than the limit of %d switches", MaxSwitches)
	errTooManyLinks    = fmt.Errorf("the network has more than the limit of %d links", MaxLinks)
)

// A Topology is switches and the links between them.
type Topology struct {
	// Title and Labels may be any text. There is one label for each switch.
	Title  string
	Labels []string
	Links  []Link
}

// A Link joins two switches, given by their indexes in [Topology.Labels].
type Link struct {
	From, To int
	OneWay   bool
}

func (t *Topology) addSwitch(format string, args ...any) int {
	t.Labels = append(t.Labels, fmt.Sprintf(format, args...))
	return len(t.Labels) - 1
}

func (t *Topology) connect(from, to int) {
	t.Links = append(t.Links, Link{From: from, To: to})
}

// Grid links each switch of a rectangle to the four beside it.
func Grid(rows, columns int) (*Topology, error) {
	if rows < 1 || columns < 1 {
		return nil, fmt.Errorf("a grid needs at least one row and one column, not %d by %d", rows, columns)
	}
	if rows > MaxSwitches/columns {
		return nil, errTooManySwitches
	}
	t := &Topology{Title: fmt.Sprintf("%d by %d grid", rows, columns)}
	for row := range rows {
		for column := range columns {
			s := t.addSwitch("r%dc%d", row+1, column+1)
			if row > 0 {
				t.connect(s-columns, s)
			}
			if column > 0 {
				t.connect(s-1, s)
			}
		}
	}
	return t, nil
}

// MaxPods is the size of the largest fat tree within [MaxSwitches].
const MaxPods = 62

// FatTree is the three-level data-centre network with k pods. It has 5k²/4
// switches, and no hosts.
func FatTree(k int) (*Topology, error) {
	if k < 2 || k > MaxPods || k%2 != 0 {
		return nil, fmt.Errorf("a fat tree needs an even number of pods from 2 to %d, not %d", MaxPods, k)
	}
	t := &Topology{Title: fmt.Sprintf("fat tree of %d pods", k)}
	half := k / 2
	for _, level := range []string{"edge", "agg"} {
		for i := range k * half {
			t.addSwitch("pod%d_%s%d", i/half+1, level, i%half+1)
		}
	}
	for i := range half * half {
		t.addSwitch("core%d", i+1)
	}
	firstAgg, firstCore := k*half, 2*k*half
	for pod := range k {
		for i := range half {
			agg := firstAgg + pod*half + i
			for j := range half {
				t.connect(pod*half+j, agg)
				t.connect(agg, firstCore+i*half+j)
			}
		}
	}
	return t, nil
}
