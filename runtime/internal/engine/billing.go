package engine

import (
	"time"

	"github.com/cordboard/cordboard/store"
)

func (i Instant) timestamp() store.Timestamp { return store.Timestamp(i / Instant(time.Millisecond)) }

// bill writes an answered call's record, once. The record and the call's deletion are one change, so
// a crash leaves either the call or its record.
func (c *Call) bill(releasedBy Side) {
	if c.answered == 0 || c.billed {
		return
	}
	if c.record(releasedBy); c.controller == nil {
		c.billed = true
		return
	}
	c.answered = 0 // it may have another period
	c.sw.timers.remove(&c.timer)
}

func (c *Call) record(releasedBy Side) {
	j, f := &c.sw.journal, &c.Facts
	c.sw.Stats.Billed++
	for _, leg := range c.legs {
		if leg != nil {
			leg.billedIn = j.open
		}
	}
	j.billed = append(j.billed, c)
	j.billing = append(j.billing, store.BillingRecord{
		CallID: c.id, Generation: c.generation.number,
		Calling: f.Calling, Charge: f.Charge, Dialled: c.dialled, Called: f.Called, LRN: f.LRN,
		Carrier: f.Carrier, JIP: f.JIP, OLI: f.OLI,
		InTrunk: f.Trunk, InCIC: uint16(c.cics[Calling]), OutTrunk: f.OutTrunk, OutCIC: uint16(c.cics[Called]),
		Seized: c.seized.timestamp(), Answered: c.answered.timestamp(), Released: max(c.sw.now, c.answered).timestamp(),
		Cause: int(c.cause.value), ReleasedBy: releasedBy.String(), Details: c.Details,
	})
}
