package workspace

import (
	"context"
	"sync"
)

// A memo computes one value for each key. If the computation fails, for example
// because its caller was cancelled, the next caller starts it again. The zero value
// is ready for use.
type memo[K comparable, V any] struct {
	mu    sync.Mutex
	cells map[K]*cell[V]
}

type cell[V any] struct {
	lock  chan struct{} // a mutex that a context can stop waiting for
	value *V            // written with both lock and the memo's mutex held
}

func (m *memo[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (value V, err error) {
	m.mu.Lock()
	c := m.cells[key]
	if c == nil {
		if m.cells == nil {
			m.cells = map[K]*cell[V]{}
		}
		c = &cell[V]{lock: make(chan struct{}, 1)}
		m.cells[key] = c
	}
	m.mu.Unlock()

	select {
	case c.lock <- struct{}{}:
		defer func() { <-c.lock }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if c.value != nil {
		return *c.value, nil
	}
	if value, err = compute(); err == nil {
		m.mu.Lock()
		c.value = &value
		m.mu.Unlock()
	}
	return value, err
}

// known returns the values computed so far.
func (m *memo[K, V]) known() map[K]V {
	m.mu.Lock()
	defer m.mu.Unlock()
	values := make(map[K]V, len(m.cells))
	for key, c := range m.cells {
		if c.value != nil {
			values[key] = *c.value
		}
	}
	return values
}
