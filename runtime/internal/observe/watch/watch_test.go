package watch

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/store"
)

const eo1, clec = 0xf51002, 0xf51004

// tandem is examples/tandem's engine, with a host that keeps nothing but the latest outgoing circuit.
type tandem struct {
	*features.Exchange
	out      isup.CIC
	messages [256][]byte
	batch    store.Batch
}

func (*tandem) Report(engine.Fault) {}
func (*tandem) Log(engine.Log)      {}
func (*tandem) Emit(port.Event)     {}

func (n *tandem) Send(m mtp3.Message) {
	if isIAM(m) {
		n.out = isup.CIC(m.Payload[0]) | isup.CIC(m.Payload[1])<<8
	}
}

func newTandem(t testing.TB) *tandem {
	p, err := rules.Compile(examples.Tandem())
	Must(t, err)
	n := &tandem{}
	n.Exchange = features.New(engine.At(time.Now()), n)
	n.Load(1, p)
	n.SetReach(eo1, engine.Reachable)
	n.SetReach(clec, engine.Reachable)
	for _, kind := range []isup.Type{isup.IAM, isup.ACM, isup.CPG, isup.ANM, isup.REL, isup.RLC} {
		m := fields.Usual(kind)
		if kind == isup.IAM {
			Must(t, fields.Of(kind)[0].Set(&m, "6193300142"))
		}
		n.messages[kind], err = m.Append(nil)
		Must(t, err)
	}
	return n
}

func (n *tandem) say(from mtp3.PointCode, cic isup.CIC, kind isup.Type) {
	payload := n.messages[kind]
	payload[0], payload[1] = byte(cic), byte(cic>>8)
	n.Receive(mtp3.Message{OPC: from, Service: mtp3.ISUP, Payload: payload})
	n.TakeBatch(&n.batch)
	n.Synced()
}

func (n *tandem) call() {
	n.say(eo1, 1, isup.IAM)
	n.say(clec, n.out, isup.ACM)
	n.say(clec, n.out, isup.ANM)
	n.say(eo1, 1, isup.REL)
	n.say(clec, n.out, isup.RLC)
}

// watchers are a node that is not recorded, one that is, and one with every trace in use and none matching.
func watchers(t testing.TB) (bare, recorded, traced *tandem) {
	bare, recorded, traced = newTandem(t), newTandem(t), newTandem(t)
	Attach(recorded.Switch)
	r := Attach(traced.Switch)
	for range mostTraces {
		_, err := r.StartTrace(admin.TraceRequest{Number: "6193300143", Limit: 1}, "")
		Must(t, err)
	}
	for range 3000 {
		bare.call()
		recorded.call()
		traced.call()
	}
	return bare, recorded, traced
}

func TestRecordingAndIdleTracesAllocateNothing(t *testing.T) {
	bare, recorded, traced := watchers(t)
	want := testing.AllocsPerRun(1000, bare.call)
	if a, b := testing.AllocsPerRun(1000, recorded.call), testing.AllocsPerRun(1000, traced.call); a != want || b != want || traced.Stats.Billed != 4001 {
		t.Errorf("a call allocates %v times, %v recorded and %v traced; %d were billed", want, a, b, traced.Stats.Billed)
	}
}

// BenchmarkRecorder gives what recording adds to the engine's part of a call, and what 16 idle traces add to that.
func BenchmarkRecorder(b *testing.B) {
	const turn = 1000
	bare, recorded, traced := watchers(b)
	var times [3][]time.Duration
	for b.Loop() {
		for i, n := range []*tandem{bare, recorded, traced} {
			began := time.Now()
			for range turn {
				n.call()
			}
			times[i] = append(times[i], time.Since(began))
		}
	}
	for i, name := range []string{"ns/bare", "ns/recorded", "ns/traced"} {
		slices.Sort(times[i])
		b.ReportMetric(float64(times[i][len(times[i])/2]/turn), name)
	}
}

func TestARecordAndTheTracesAreBounded(t *testing.T) {
	n := newTandem(t)
	r := Attach(n.Switch)
	n.say(eo1, 1, isup.IAM)
	n.say(clec, n.out, isup.ACM)
	for range 1000 {
		n.say(clec, n.out, isup.CPG)
	}
	if record := r.Find(1); !record.Partial || len(record.Steps(n.Policy())) != mostEntries {
		t.Errorf("%d steps are kept", len(record.entries))
	}

	for i := range mostTraces + 1 {
		if _, err := r.StartTrace(admin.TraceRequest{Limit: 1}, ""); (err != nil) != (i == mostTraces) {
			t.Errorf("trace %d: %v", i, err)
		}
	}
	n.say(eo1, 1, isup.REL)
	for range keptEnded {
		n.call()
	}
	if r.Find(1) == nil {
		t.Error("the traces let their call go")
	}
	n.Advance(n.Now().Add(traceLife + 1))
	r.ExpireTraces()
	if r.Find(1) != nil || len(r.Traces()) > 0 || len(r.records) != keptEnded {
		t.Errorf("%d traces and %d records are left", len(r.Traces()), len(r.records))
	}
}

func TestHistorySumsItsLastHour(t *testing.T) {
	h, stats := History{}, engine.Stats{}
	for second := range int64(7200) {
		stats.Attempts += 3
		stats.Released[16] += 2
		stats.Released[34] += uint64(second % 2)
		h.Tick(engine.At(time.Unix(second+1, 0)), &stats)
	}
	got := Summarize(h.Samples(), 3600)
	last := got.Points[len(got.Points)-1]
	if len(h.Samples()) != 3600 || len(got.Points) != 100 || last.Seconds != 36 || last.Attempts != 108 ||
		!slices.Equal(last.Releases, []admin.Releases{{Cause: 16, Count: 72}, {Cause: 34, Count: 18}}) {
		t.Errorf("%d samples give %d points, and the last is %+v", len(h.Samples()), len(got.Points), last)
	}
}

// Whatever IAM begins a call, its test sends the same parameters, and passes.
func FuzzTestOfACall(f *testing.F) {
	f.Add([]byte{0x0a, 0x07, 0x03, 0x11, 0x16, 0x29, 0x02, 0x10, 0x00, 0xc7, 0x04, '<', 'b', '"', '}'}, byte(0x20))
	f.Add([]byte{0xea, 0x01, 0x1b, 0xea, 0x01, 0x46, 0xc4, 0x02, 0x16, 0x29}, byte(0x60))
	f.Add([]byte{0xeb, 0x02, 0x02, 0x00, 0x3d, 0x01, 0x01}, byte(0x00))
	f.Fuzz(func(t *testing.T, optional []byte, forward byte) {
		n := newTandem(t)
		r := Attach(n.Switch)
		var iam isup.Message
		Must(t, iam.Decode(n.messages[isup.IAM]))
		iam.Optional, iam.Fixed[1] = optional, forward
		payload, err := iam.Append(nil)
		if err != nil || iam.Decode(payload) != nil {
			return
		}
		n.messages[isup.IAM] = payload
		n.say(eo1, 1, isup.IAM)
		n.say(eo1, 1, isup.REL)
		var text bytes.Buffer
		Must(t, WriteTests(&text, []*Record{r.Find(1)}, n.Policy(), t.TempDir()))
		if bytes.Contains(text.Bytes(), []byte("does not pass")) {
			t.Error(&text)
		}
	})
}
