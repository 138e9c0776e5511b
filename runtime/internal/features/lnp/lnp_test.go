package lnp_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/ain"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/features/lnp"
	"github.com/cordboard/cordboard/runtime/internal/observe/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/sim"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const own, endOffice, scp = 0xf51001, 0xf51002, 0xf51014

func node(t *testing.T, example string) *sim.Node {
	t.Helper()
	p, err := rules.Load("../../../../examples/" + example)
	Must(t, err)
	return sim.NewNode(engine.At(time.Unix(1e9, 0)), p, nil)
}

func message(t testing.TB, from mtp3.PointCode, query []byte, kind string, values ...string) mtp3.Message {
	t.Helper()
	m := dialogue.Message{Kind: kind}
	for pair := range slices.Chunk(values, 2) {
		m.Values = append(m.Values, fields.Value{Name: pair[0], Value: pair[1]})
	}
	segments, err := m.Compose(from, own, query)
	Must(t, err)
	return mtp3.Message{OPC: from, DPC: own, Service: mtp3.SCCP, Payload: segments[0]}
}

func latest(n *sim.Node) []byte { return n.Sent[len(n.Sent)-1].Payload }

type deaf struct{ features.Host }

func (deaf) Send(mtp3.Message) {}

func TestAnsweringAllocatesNothing(t *testing.T) {
	x := features.New(1, deaf{})
	x.Load(1, node(t, "tandem").Policy())
	x.SetReach(endOffice, engine.Reachable)
	query := message(t, endOffice, nil, "QUERY", "number", "6193300142", "translation_type", "244")
	if allocations := testing.AllocsPerRun(100, func() { x.Receive(query) }); allocations > 0 || x.Stats.Sent != 101 {
		t.Errorf("%v allocations, %d answers", allocations, x.Stats.Sent)
	}
}

func TestAnOverloadedDatabaseSendsAGap(t *testing.T) {
	n := node(t, "tandem")
	n.SetCondition(engine.Condition{Overloaded: true})
	n.Receive(message(t, endOffice, nil, "QUERY", "number", "6193300142"))
	if answer := dialogue.Describe(latest(n)); answer.Get("lrn") != "6197770000" || answer.Get("gap_digits") != "619330" {
		t.Error(answer)
	}
}

func testQuery() ain.Query {
	digits, _ := isup.ParseDigits("6193300142")
	called := isup.Number{Digits: digits}
	return ain.Query{Called: called, Calling: called, UserID: digits, Encountered: ain.SMSInitiated | 3}
}

func TestATestQueryLeavesCallsAlone(t *testing.T) {
	for want, response := range map[lnp.Outcome][]string{
		lnp.Ported:      {"ANSWER", "lrn", "6197770000", "gap_digits", "619330"},
		lnp.InvalidLRN:  {"ANSWER", "lrn", "0000000000"},
		lnp.Unexpected:  {"SEND_TO_RESOURCE", "package", "conversation"},
		lnp.Refused:     {"ERROR"},
		lnp.Undecodable: {"TCAP", "components", "E9"},
	} {
		n, got := node(t, "conformance/lnp"), lnp.Blocked
		Must(t, features.Of[lnp.Service](n.Exchange).Verify(testQuery(), time.Second, func(r lnp.Result) { got = r.Outcome }))
		second := features.Of[lnp.Service](n.Exchange).Verify(testQuery(), time.Second, nil)
		query := dialogue.Describe(latest(n))
		n.Receive(message(t, scp, latest(n), response[0], response[1:]...))
		gap, _ := features.Of[lnp.Service](n.Exchange).Gap("6193300142")
		pegged := *n.Counter(engine.Register{Group: "TOPSLNP", Name: "LNPQRY"})
		if got != want || second == nil || len(n.Sent) != 1 || len(n.Logs) != 0 || gap != nil || pegged != 0 || query.Get("calling") == "" || query.Get("acg_encountered") != "sms" {
			t.Errorf("%v, want %v; %v, %d sent, logs %v, query %v", got, want, second, len(n.Sent), n.Logs, query)
		}
	}
}

func call(n *sim.Node, cic isup.CIC, number string) {
	iam := fields.Usual(isup.IAM)
	iam.CIC = cic
	_ = fields.Of(isup.IAM)[0].Set(&iam, number)
	payload, _ := iam.Append(nil)
	n.Receive(mtp3.Message{OPC: endOffice, Service: mtp3.ISUP, Payload: payload})
}

func TestALiveGapBlocksATestQueryOrMarksIt(t *testing.T) {
	n, got := node(t, "conformance/lnp"), lnp.Ported
	call(n, 1, "6193300142")
	n.Receive(message(t, scp, latest(n), "ANSWER", "gap_digits", "619330"))
	Must(t, features.Of[lnp.Service](n.Exchange).Verify(testQuery(), time.Second, func(r lnp.Result) { got = r.Outcome }))
	n.Advance(n.Now().Add(time.Second))
	Must(t, features.Of[lnp.Service](n.Exchange).Verify(testQuery(), time.Second, func(lnp.Result) {}))
	if query := dialogue.Describe(latest(n)); got != lnp.Blocked || query.Get("acg_encountered") != "scp" {
		t.Error(got, query)
	}
}

func TestAFullGapTableIsCounted(t *testing.T) {
	const size = 1024
	n := node(t, "conformance/lnp")
	for i := range size + 2 {
		call(n, 1, "6193300142")
		n.Receive(message(t, scp, latest(n), "ANSWER", "lrn", "2122220000", "gap_digits", fmt.Sprint(200000+i)))
		n.Receive(mtp3.Message{OPC: endOffice, Service: mtp3.ISUP, Payload: []byte{1, 0, byte(isup.RLC)}})
	}
	if full := *n.Counter(engine.Register{Group: "TOPAAPPL", Name: "SCPTFULL"}); full != 2 {
		t.Error(full)
	}
}

func TestATestQueryIgnoresTheOption(t *testing.T) {
	idle, got := node(t, "conformance/lnp/idle"), lnp.Blocked
	Must(t, features.Of[lnp.Service](idle.Exchange).Verify(testQuery(), time.Second, func(r lnp.Result) { got = r.Outcome }))
	// TOPLNPOP sends the calling number, though Bellcore's option is idle.
	n := node(t, "conformance/lnp/icc")
	Must(t, features.Of[lnp.Service](n.Exchange).Verify(testQuery(), time.Second, nil))
	if query := dialogue.Describe(latest(n)); got != lnp.NotPorted || query.Get("calling") == "" {
		t.Error(got, query)
	}
}

// FuzzAnswer gives a waiting call any octets at all for an answer. It must go on, and leave nothing open.
func FuzzAnswer(f *testing.F) {
	policy, err := rules.Load("../../../../examples/conformance/lnp")
	Must(f, err)
	asking := func() *sim.Node {
		n := sim.NewNode(engine.At(time.Unix(1e9, 0)), policy, nil)
		call(n, 1, "6193300142")
		return n
	}
	for _, kind := range []string{"ANSWER", "SEND_TO_RESOURCE", "UDTS", "QUERY", "SSP"} {
		f.Add(message(f, scp, latest(asking()), kind, "gap_digits", "619", "subsystem", "247", "number", "6193300142", "translation_type", "244").Payload)
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		n := asking()
		n.Receive(mtp3.Message{OPC: scp, Service: mtp3.SCCP, Payload: payload})
		dialogue.Describe(payload)
		n.Advance(n.Now().Add(2 * time.Second))
		n.Sync()
		if n.TC.Open() != 0 || !slices.ContainsFunc(n.Sent, func(p sim.Packet) bool { return p.Service == mtp3.ISUP }) {
			t.Errorf("%d queries are open, and %d messages were sent", n.TC.Open(), len(n.Sent))
		}
	})
}
