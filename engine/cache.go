package engine

type opcode uint32

const (
	opUnion opcode = iota + 1
	opIntersect
	opXor
	opDifference
	opSeq
	opPush
	opPull
	opExists
	opForall
	opProject
	opClosure
	opUnionAll
	opSeqAssigns
	opReaches
	opIsSmall

	// opOnLists is added to one of the first four, when the operands are rows.
	opOnLists opcode = 1 << 8
)

type operation struct {
	op   opcode
	a, b ref
}

// A cache remembers recent results, one for each slot. Losing one costs only time.
type cache struct {
	entries []cacheEntry
	// misses counts the results stored since the size was last reconsidered.
	misses int
}

type cacheEntry struct {
	operation
	result ref
}

const (
	minCacheEntries = 1 << 10
	// Up to this size the cache fits the processor's own, and grows freely.
	cheapCacheEntries = 1 << 15
	maxCacheEntries   = 1 << 23
	cacheEntryBytes   = 16
)

func newCache() cache { return cache{entries: make([]cacheEntry, minCacheEntries)} }

func (c *cache) bytes() int64 { return int64(len(c.entries)-minCacheEntries) * cacheEntryBytes }

func (c *cache) entry(o operation) *cacheEntry {
	hash := (uint64(o.a)<<32 | uint64(o.b) + uint64(o.op)<<27) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd1b54a32d192ed03 >> 40
	return &c.entries[hash&uint64(len(c.entries)-1)]
}

func (s *Store) cached(o operation) (ref, bool) {
	entry := s.cache.entry(o)
	return entry.result, entry.operation == o
}

func (s *Store) remember(o operation, result ref) ref {
	*s.cache.entry(o) = cacheEntry{o, result}
	if s.cache.misses++; s.cache.misses > len(s.cache.entries) {
		s.reconsiderCache()
	}
	s.tick(4)
	return result
}

// reconsiderCache doubles a cache that has been turned over, if it is small
// beside the store, or beside the work of the current run: too small a cache
// makes an operation on shared nodes exponential.
func (s *Store) reconsiderCache() {
	s.cache.misses = 0
	size := len(s.cache.entries)
	const thrashing = 256
	if size >= maxCacheEntries ||
		size >= cheapCacheEntries && size >= int(s.nextNode) && s.Work()-s.workAtStart < int64(size)*thrashing {
		return
	}
	// The cache is a luxury: under a tight budget, go on without a larger one.
	if s.budget != nil && s.budget(s.Bytes()+int64(size)*cacheEntryBytes*4) != nil {
		return
	}
	s.bytes += int64(size) * cacheEntryBytes
	old := s.cache.entries
	s.cache.entries = make([]cacheEntry, 2*size)
	for _, entry := range old {
		if entry.op != 0 {
			*s.cache.entry(entry.operation) = entry
			s.tick(1)
		}
	}
}

// memo is for whole operations, as opposed to their recursive steps. It never
// loses a result that took real work, such as a routing table composed with a
// topology, which thousands of checks may each ask for.
func (s *Store) memo(o operation, compute func() ref) ref {
	if result, ok := s.cached(o); ok {
		return result
	}
	result, ok := s.costly[o]
	if !ok {
		const worthKeeping = 2048
		before := s.Work()
		result = compute()
		if s.Work()-before > worthKeeping {
			s.charge(memoEntryBytes)
			s.costly[o] = result
		}
	}
	return s.remember(o, result)
}
