package engine

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

// Register names an operational measurement. Tuple is empty in a group that has only one.
type Register struct{ Group, Name, Tuple string }

// RegisterSet lists the names of a feature's registers, by group.
type RegisterSet map[string][]string

// Declare adds a register to the set. A feature declares each of its own once, as a package variable.
func (set RegisterSet) Declare(group, name string) Register {
	set[group] = append(set[group], name)
	return Register{Group: group, Name: name}
}

// For returns the register of one tuple.
func (r Register) For(tuple string) Register {
	r.Tuple = tuple
	return r
}

// Peg adds one to the register.
func (r Register) Peg(s *Switch) { *s.Counter(r)++ }

// Counter returns a register's count, which lasts as long as the Switch.
func (s *Switch) Counter(r Register) *uint64 {
	if s.registers[r] == nil {
		s.registers[r] = new(uint64)
	}
	return s.registers[r]
}

// Registers yields the counts in order.
func (s *Switch) Registers() iter.Seq2[Register, uint64] {
	return func(yield func(Register, uint64) bool) {
		for _, r := range slices.SortedFunc(maps.Keys(s.registers), func(a, b Register) int {
			return cmp.Or(cmp.Compare(a.Group, b.Group), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Tuple, b.Tuple))
		}) {
			if !yield(r, *s.registers[r]) {
				return
			}
		}
	}
}
