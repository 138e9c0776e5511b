// Package edge lets an access protocol, such as MF or a subscriber line's, speak ISUP to the engine from within
// the node. The protocol stands at the far end of trunk groups, so its calls run on the one call model.
package edge

import (
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
)

// FarEnd is one protocol's signalling with the engine. The engine sends in the middle of a step, when it cannot be
// answered, so its messages wait here. Whatever the protocol sends between two steps goes at once.
type FarEnd struct {
	sw   *engine.Switch
	work *engine.Deferred
	// inbox and spare take turns, so that a message can be kept while others are being delivered.
	inbox, spare []mtp3.Message
}

// New returns a FarEnd that requests work whenever it keeps a message. That work must call Deliver.
func New(sw *engine.Switch, work *engine.Deferred) *FarEnd { return &FarEnd{sw: sw, work: work} }

// Keep holds a message of the engine's until the engine is between two steps.
func (e *FarEnd) Keep(m mtp3.Message) {
	m.Payload = slices.Clone(m.Payload)
	e.inbox = append(e.inbox, m)
	e.work.Request()
}

// Deliver gives receive the messages that have been kept, each with its trunk group's point code. It first
// acknowledges a release, a reset or a blocking, as any exchange would. Receive may keep the message.
func (e *FarEnd) Deliver(receive func(group mtp3.PointCode, m isup.Message)) {
	due := e.inbox
	e.inbox = e.spare
	e.spare = nil
	for _, kept := range due {
		var m isup.Message
		if err := m.Decode(kept.Payload); err != nil {
			continue
		}
		if answer, isDue := fields.Acknowledgement(&m); isDue {
			e.Send(kept.DPC, m.CIC, answer)
		}
		receive(kept.DPC, m)
	}
	clear(due)
	e.spare = due[:0]
}

// Send gives the engine a message on a trunk group's circuit. The engine must be between two steps. A message that
// is too long to encode is dropped.
func (e *FarEnd) Send(group mtp3.PointCode, cic isup.CIC, m isup.Message) {
	m.CIC = cic
	payload, err := m.Append(nil)
	if err != nil {
		return
	}
	e.sw.Receive(mtp3.Message{OPC: group, Service: mtp3.ISUP, Payload: payload})
}
