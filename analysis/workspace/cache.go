package workspace

import (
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

// sweep drops the entries that have not been used lately, except those that keep accepts.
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
