package keyindex

import "math/bits"

// Value is what a key stands for: two numbers that its owner gives a meaning. They are kept beside the
// key, so that a look-up in a large table costs one cache miss.
type Value [2]int32

// Map is open addressing over one flat array. The zero Map is empty.
type Map struct {
	slots []slot
	used  int
}

type slot struct {
	key   Key
	value Value
}

// slot returns the place that holds the key, or where it belongs.
func (m *Map) slot(key Key) *slot {
	const golden = 0x9e3779b97f4a7c15
	i, _ := bits.Mul64(uint64(key^key>>17)*golden, uint64(len(m.slots)))
	for m.slots[i].key != key && m.slots[i].key != 0 {
		i = (i + 1) & uint64(len(m.slots)-1)
	}
	return &m.slots[i]
}

// Find returns a key's value.
func (m *Map) Find(key Key) (Value, bool) {
	if m.used == 0 {
		return Value{}, false
	}
	s := m.slot(key)
	return s.value, s.key != 0
}

// Add gives a key its value, or returns the one that it has already.
func (m *Map) Add(key Key, value Value) (clash Value, clashed bool) {
	if 3*m.used >= 2*len(m.slots) {
		m.resize(max(8, 2*len(m.slots)))
	}
	s := m.slot(key)
	if s.key != 0 {
		return s.value, true
	}
	*s = slot{key, value}
	m.used++
	return Value{}, false
}

func (m *Map) reserve(more int) {
	if size := 1 << bits.Len(uint((m.used+more)*3/2)); size > len(m.slots) {
		m.resize(size)
	}
}

func (m *Map) resize(size int) {
	old := m.slots
	m.slots = make([]slot, size)
	for _, s := range old {
		if s.key != 0 {
			*m.slot(s.key) = s
		}
	}
}
