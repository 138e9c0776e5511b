package engine

import (
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
)

// What an engineer does by hand. The circuits named must be those of the trunk group, which is of the
// active policy.

// Releaser is a Controller that has accounts to settle before its call is released by hand. It ends the
// call itself.
type Releaser interface{ Release(causeValue int) }

// Release ends a call with a cause, and bills it as any other.
func (c *Call) Release(causeValue int) {
	c.attend()
	switch by, settles := c.controller.(Releaser); {
	case settles:
		by.Release(causeValue)
	case c.controller != nil:
		c.End(causeValue)
	default:
		c.setCause(cause{value: uint8(causeValue)})
		c.clear()
	}
}

// Block takes circuits out of use, or puts back those that the policy does not block. Their calls go on.
// The block is stored, and no reload lifts it.
func (s *Switch) Block(t *rules.Trunk, cics []uint16, block bool) {
	d := s.active.groups[t.Index].dest
	for _, cic := range cics {
		c := d.circuit(isup.CIC(cic))
		c.blockedByHand = block
		d.touch(c.cic)
		c.wantBlocked(c.isToBeBlocked())
	}
	d.sendBlocking()
}

func (c *circuit) isToBeBlocked() bool {
	return c.group != nil && (c.blockedByHand || has(c.group.trunk.Blocked, c.cic))
}

// Reset resets circuits, which ends their calls.
func (s *Switch) Reset(t *rules.Trunk, cics []uint16) {
	d := s.active.groups[t.Index].dest
	d.circuit(isup.CIC(cics[0])).dropCalls(func(yield func(uint32, *circuit) bool) {
		for _, cic := range cics {
			if !yield(0, d.circuit(isup.CIC(cic))) {
				return
			}
		}
	}, func(_ uint32, c *circuit) { c.beginReset() }, d.sendResets)
}
