package scf_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/features/in/scf"
	"github.com/cordboard/cordboard/runtime/internal/observe/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/sim"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const switchPC, controlPC = 0x010101, 0x010201

func query(t testing.TB, key string) mtp3.Message {
	draft, _, err := dialogue.NewDraft([]string{"INITIAL_DP"}, []inap.Field{{Name: "service_key", Values: []string{key}}})
	Must(t, err)
	octets, err := new(dialogue.Script).Compose(&draft, switchPC, controlPC)
	Must(t, err)
	return mtp3.Message{OPC: switchPC, Service: mtp3.SCCP, Payload: octets[0]}
}

func control(t testing.TB) func() *sim.Node {
	p, err := rules.Load("../../../../../examples/conformance/in/control")
	Must(t, err)
	return func() *sim.Node { return sim.NewNode(engine.At(time.Unix(1e9, 0)), p, nil) }
}

func TestACongestedSCFSendsAGapWithItsAnswer(t *testing.T) {
	n := control(t)()
	n.SetCondition(engine.Condition{Overloaded: true})
	n.Receive(query(t, "1"))
	m := dialogue.Describe(n.Sent[0].Payload)
	if got := []string{m.Kind, m.Get("service_key"), m.Get("control"), m.Get("interval")}; !slices.Equal(got, []string{"CALL_GAP, ANALYSE_INFORMATION", "1", "overload", "100"}) {
		t.Error(got)
	}
}

// FuzzBegin gives a node any octets for a new dialogue. It must leave nothing open for ever.
func FuzzBegin(f *testing.F) {
	start := control(f)
	for _, key := range []string{"1", "2", "3", "4"} {
		f.Add(query(f, key).Payload)
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		n := start()
		n.Receive(mtp3.Message{OPC: switchPC, Service: mtp3.SCCP, Payload: payload})
		n.Sync()
		n.Advance(n.Now().Add(25 * time.Hour))
		if features.Of[scf.Function](n.Exchange).Running() != 0 {
			t.Errorf("%d services still run", features.Of[scf.Function](n.Exchange).Running())
		}
	})
}
