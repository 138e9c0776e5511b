package keyindex

import "math/bits"

// hashTable is open addressing over one flat array. In a large table a look-up costs one cache
// miss, where Go's map costs three.
type hashTable struct {
	slots []slot
	used  int
}

type slot struct {
	key Key
	row int32
}

// slot returns the place that holds the key, or where it belongs.
func (h *hashTable) slot(key Key) *slot {
	const golden = 0x9e3779b97f4a7c15
	i, _ := bits.Mul64(uint64(key^key>>17)*golden, uint64(len(h.slots)))
	for h.slots[i].key != key && h.slots[i].key != 0 {
		i = (i + 1) & uint64(len(h.slots)-1)
	}
	return &h.slots[i]
}

func (h *hashTable) find(key Key) (int32, bool) {
	if h.used == 0 {
		return 0, false
	}
	s := h.slot(key)
	return s.row, s.key != 0
}

func (h *hashTable) add(key Key, row int32) (clash int32, clashed bool) {
	if 2*h.used >= len(h.slots) {
		old := h.slots
		h.slots = make([]slot, max(8, 2*len(old)))
		for _, s := range old {
			if s.key != 0 {
				*h.slot(s.key) = s
			}
		}
	}
	s := h.slot(key)
	if s.key != 0 {
		return s.row, true
	}
	*s = slot{key, row}
	h.used++
	return 0, false
}
