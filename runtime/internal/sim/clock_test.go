package sim

import (
	"testing"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestACallThatOutlastsAStepOfTheClockIsBilledAsEstimated(t *testing.T) {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: []byte(`office O { point_code 0-0-1 }
trunk A { dpc 0-0-2  cics 1..1  routing_context 2 }
trunk B { dpc 0-0-3  cics 1..1  routing_context 3 }
table HNPACODE { fromdigs rte
212 1 }
table RTEREF { rte rtelist
1 [B] }`)}})
	Must(t, err)
	answered := time.Unix(1e9, 0)
	for _, c := range []struct {
		name string
		// The node last ran, and starts again, this long after the answer. The call ends a minute after that.
		lastRan, restart, want time.Duration
		estimated              bool
	}{
		{"a right clock", 10 * time.Minute, 11 * time.Minute, 12 * time.Minute, false},
		{"back before the answer", 10 * time.Minute, -50 * time.Minute, 11 * time.Minute, true},
		{"back, but not before the answer", 2 * time.Hour, time.Hour, 121 * time.Minute, true},
	} {
		n := NewNode(engine.At(answered), p, nil)
		receive := func(from mtp3.PointCode, kind isup.Type) {
			m := fields.Usual(kind)
			m.CIC = 1
			if kind == isup.IAM {
				Must(t, field(kind, "called").Set(&m, "2125550100"))
			}
			payload, err := m.Append(nil)
			Must(t, err)
			n.Receive(mtp3.Message{OPC: from, DPC: 1, Service: mtp3.ISUP, Payload: payload})
			n.Sync()
		}
		receive(2, isup.IAM)
		receive(3, isup.ANM)
		n.stored.LastRunning = answered.Add(c.lastRan)
		n.boot(engine.At(answered.Add(c.restart)))
		Must(t, n.Restart())
		n.ReachAll()
		n.Advance(n.Now().Add(time.Minute))
		receive(2, isup.REL)
		if len(n.Billing) != 1 || n.Billing[0].Duration() != c.want || n.Billing[0].Estimated != c.estimated || n.ClockBehind() > 0 != c.estimated {
			t.Errorf("%s: %+v", c.name, n.Billing)
		}
	}
}
