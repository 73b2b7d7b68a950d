package senses

import "sync/atomic"

// cache keeps a value until another key needs its slot, so its memory is bounded and it takes no lock.
type cache[Key ~int32, Value any] [1 << 14]atomic.Pointer[cached[Key, Value]]

type cached[Key ~int32, Value any] struct {
	key   Key
	value Value
}

func (c *cache[Key, Value]) get(key Key, compute func(Key) Value) *Value {
	slot := &c[int(key)%len(c)]
	entry := slot.Load()
	if entry == nil || entry.key != key {
		entry = &cached[Key, Value]{key, compute(key)}
		slot.Store(entry)
	}
	return &entry.value
}
