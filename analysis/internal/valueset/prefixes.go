package valueset

import "nkpl/syntax/value"

// A region is a prefix of addresses or of interface names. set and all have the free
// bits of the values in it: those of some set, and those of the type.
type region struct {
	block
	family   family
	set, all Node
}

func (s *Space) top(f family, set Node) region {
	return region{block{free: f.width}, f, s.lowBits(f, set), s.lowBits(f, f.all)}
}

// prefix returns the item for a block of addresses, or for one of names that has whole bytes.
func (s *Space) prefix(f family, b block) value.Item {
	v := s.value(f, b.bits)
	switch {
	case f.kind != value.Interface:
		return value.Prefix(v, f.width-b.free)
	case b.free == 0 || 8*len(v.Name()) < f.width-b.free:
		return value.Only(v)
	}
	return value.Item{Form: value.NamePrefix, First: v, Last: v}
}

// eachPart calls visit for the next longer prefixes that can be written, while it returns true.
func (s *Space) eachPart(r region, visit func(region) bool) bool {
	parts := [2]region{r, r}
	parts[0].block, parts[1].block = r.halves()
	parts[0].set, parts[1].set = s.children(r.set, Input.level(r.free-1))
	parts[0].all, parts[1].all = s.children(r.all, Input.level(r.free-1))
	for _, part := range parts {
		switch {
		case part.all == No:
		case r.family.kind == value.Interface && part.free%8 != 0:
			if !s.eachPart(part, visit) {
				return false
			}
		case !visit(part):
			return false
		}
	}
	return true
}

// eachPrefix yields the widest prefixes of a region that lie in its set.
func (s *Space) eachPrefix(r region, yield func(value.Item) bool) bool {
	if r.set == No || r.set == r.all {
		return r.set == No || yield(s.prefix(r.family, r.block))
	}
	return s.eachPart(r, func(part region) bool { return s.eachPrefix(part, yield) })
}

// A nesting finds the fewest prefixes that make up a set, if each prefix may have
// exceptions, and those again. It is the method of Draves et al., "Constructing Optimal IP
// Routing Tables", for two next hops.
type nesting struct {
	*Space
	counts map[regionKey][2]int
	layers [][]value.Item
}

type regionKey struct {
	set, all Node
	free     int
}

// inParts counts the prefixes that the parts of a region need: first if the prefixes around
// them leave their values out of the set, and then if they put them in.
func (n *nesting) inParts(r region) [2]int {
	const many = 1 << 40
	switch r.set {
	case No:
		return [2]int{0, many}
	case r.all:
		return [2]int{many, 0}
	}
	key := regionKey{r.set, r.all, r.free}
	counts, ok := n.counts[key]
	if !ok {
		n.poll()
		n.eachPart(r, func(part region) bool {
			own := n.inParts(part)
			counts = [2]int{min(counts[0]+min(own[0], own[1]+1), many), min(counts[1]+min(own[1], own[0]+1), many)}
			return true
		})
		n.counts[key] = counts
	}
	return counts
}

// collect adds the prefixes of a region, which lies in depth others, to their layers.
func (n *nesting) collect(r region, depth int) {
	counts := n.inParts(r)
	if counts[1-depth%2]+1 < counts[depth%2] {
		if depth == len(n.layers) {
			n.layers = append(n.layers, nil)
		}
		n.layers[depth] = append(n.layers[depth], n.prefix(r.family, r.block))
		depth++
	}
	if counts[depth%2] > 0 {
		n.eachPart(r, func(part region) bool {
			n.collect(part, depth)
			return true
		})
	}
}

// nested returns the layers of a [Form] for a set of addresses or names, or nil if they
// would have more than limit prefixes.
func (n *nesting) nested(set Node, limit int) (layers []Node) {
	n.layers = nil
	for _, f := range n.families {
		top := n.top(f, set)
		counts := n.inParts(top)
		if limit -= min(counts[0], counts[1]+1); limit < 0 {
			return nil
		}
		n.collect(top, 0)
	}
	for _, items := range n.layers {
		layers = append(layers, n.Of(items...))
	}
	return layers
}
