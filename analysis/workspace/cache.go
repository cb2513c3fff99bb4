package workspace

import (
	"context"
	"sync"
	"time"
)

// A cache keeps a value for each path, until nobody has used it for a while.
type cache[T any] struct {
	mu      sync.Mutex
	entries map[string]cached[T]
}

type cached[T any] struct {
	value T
	used  time.Time
}

// update replaces the value at path, which is zero at first, by f's result.
func (c *cache[T]) update(path string, f func(T) T) T {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries == nil {
		c.entries = map[string]cached[T]{}
	}
	value := f(c.entries[path].value)
	c.entries[path] = cached[T]{value, time.Now()}
	return value
}

func (c *cache[T]) get(path string) T { return c.update(path, func(value T) T { return value }) }

// sweep drops what has not been used lately, unless keep wants it.
func (c *cache[T]) sweep(keep func(path string) bool) {
	const lifetime = 20 * time.Second
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	for path, entry := range c.entries {
		if keep(path) {
			c.entries[path] = cached[T]{entry.value, now}
		} else if now.Sub(entry.used) > lifetime {
			delete(c.entries, path)
		}
	}
}

// A memo computes one value for each key. If a caller gives up, the next one
// starts again. The zero value is ready.
type memo[K comparable, V any] struct {
	mu    sync.Mutex
	cells map[K]*cell[V]
}

type cell[V any] struct {
	turn  chan struct{}
	value *V // written with both the turn and the memo's mutex
}

func (m *memo[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (value V, err error) {
	m.mu.Lock()
	c := m.cells[key]
	if c == nil {
		if m.cells == nil {
			m.cells = map[K]*cell[V]{}
		}
		c = &cell[V]{turn: make(chan struct{}, 1)}
		m.cells[key] = c
	}
	m.mu.Unlock()

	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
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
