package bench

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/runtime/traffic"
)

// unmetTriggers are 10,000 that ask a service, and that no call of a workload meets: digit strings of
// three lengths, and subscriptions at points that every call passes.
func unmetTriggers() string {
	var text strings.Builder
	text.WriteString("service unmet { continue }\n")
	for i := range 10_000 {
		criteria := [...]string{
			fmt.Sprintf("analysed_info { type specific_digit_string  digits %s", fmt.Sprintf("8%05d0000", i)[:6+i%3*2]),
			fmt.Sprintf("origination_attempt_authorized { numbers 700555%04d", i),
			fmt.Sprintf("collected_info { type off_hook_delay  numbers 700555%04d", i),
			fmt.Sprintf("term_attempt_authorized { numbers 700555%04d", i),
			fmt.Sprintf("o_disconnect { numbers 700555%04d", i),
		}[i%5]
		fmt.Fprintf(&text, "trigger t%d at %s  service unmet }\n", i, criteria)
	}
	return text.String()
}

// The datafill of features that no call of a workload uses.
const (
	releaseLinks = `trunk PLATFORM { type IMT  protocol UCP  rlt Y  dpc 250-1-2  cics 1..100  routing_context 12 }
table OFCVAR { parmname parmval
RLT_REDIRECT Y }
`
	subscribers = `trunk LINES { signalling lines  cics 1..2000 }
table LINECLS { class cfu threeway callback
HOME Y ANY ANY }
table LINE { dn class
7005550100 HOME }
`
)

// BenchmarkUnusedFeature compares the engine alone, with a feature's datafill and without, in turns.
func BenchmarkUnusedFeature(b *testing.B) {
	for _, c := range []struct{ name, datafill string }{
		{"nothing", ""}, // which shows the noise
		{"operators", "table ISUPTRK { grpkey\nIN }\n"},
		{"triggers", unmetTriggers()},
		{"release_links", releaseLinks},
		{"lines", subscribers},
	} {
		b.Run(c.name, func(b *testing.B) { compareEngines(b, c.datafill) })
	}
}

func compareEngines(b *testing.B, datafill string) {
	b.Helper()
	var deciders [2]*decider
	var spent [2]time.Duration
	for i, more := range []string{"", datafill} {
		w, err := newWorkload(sizes[0].rules, sizes[0].rows, more)
		if err != nil {
			b.Fatal(err)
		}
		deciders[i] = newDecider(w)
	}
	for b.Loop() {
		for i, d := range deciders {
			began := time.Now()
			if _, err := d.round(); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "ratio")
	b.ReportMetric(float64(spent[1]-spent[0])/float64(b.N*len(deciders[0].iams)), "extra-ns/call")
}

const freephone = `schema SUBSCRIBERS { key number digits(10)  target digits(10) }
table SUBSCRIBERS { number target
8005550100 6193300142 }
trigger toll_free at analysed_info { type specific_digit_string  digits 800  service freephone }
service freephone {
  let account = translate SUBSCRIBERS[call.called] else release cause 1
  charge to account.number class "freephone"
  %s
  connect account.target
}`

// BenchmarkWholeCall compares the CPU time of two nodes, in turns: examples/tandem with its ported call,
// and the same with more datafill. A freephone call ends up at the same number.
func BenchmarkWholeCall(b *testing.B) {
	rig := Rig{Binary: filepath.Join(b.TempDir(), "cordboard"), Scratch: b.TempDir()}
	if output, err := exec.Command("go", "build", "-o", rig.Binary, "../../cmd/cordboard").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, c := range []struct{ name, datafill, called string }{
		{"nothing", "", portedCall.Called}, // which shows the noise
		{"unmet_triggers", unmetTriggers(), portedCall.Called},
		{"release_links", releaseLinks, portedCall.Called},
		{"lines", subscribers, portedCall.Called},
		{"freephone", fmt.Sprintf(freephone, ""), "8005550100"},
		{"freephone_with_overflow", fmt.Sprintf(freephone, "on busy { connect 6192200100 }"), "8005550100"},
	} {
		b.Run(c.name, func(b *testing.B) {
			plain, loaded := callRounds(b, rig, "", portedCall.Called), callRounds(b, rig, c.datafill, c.called)
			plain() // the first round makes the circuits
			loaded()
			var micros [2]float64
			for b.Loop() {
				micros[0] += plain()
				micros[1] += loaded()
			}
			b.ReportMetric(micros[1]/micros[0], "ratio")
			b.ReportMetric(micros[0]/float64(b.N), "plain-µs/call")
		})
	}
}

// callRounds starts a node. Each use of its result makes a round of calls, and gives their CPU µs each.
func callRounds(b *testing.B, rig Rig, datafill, called string) func() float64 {
	b.Helper()
	const calls, inFlight = 4000, 200
	p, err := rig.start(b.Context(), examples.Tandem(), datafill)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(p.stop)
	call, ended, done := portedCall, 0, make(chan error, inFlight+1)
	call.Called = called
	network, err := traffic.Connect(b.Context(), p.policy, p.address, traffic.Handlers{Ended: func(o traffic.Outcome) *traffic.Call {
		ended = (ended + 1) % calls
		switch {
		case !o.Answered || o.Cause != 0:
			done <- fmt.Errorf("a call failed with cause %d", o.Cause)
		case ended == 0:
			done <- nil
		case ended <= calls-inFlight:
			return &call
		}
		return nil
	}})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { network.Close() })
	return func() float64 {
		_, cpu, err := p.measure(b.Context(), done, func() error {
			_, err := network.Place(slices.Repeat([]traffic.Call{call}, inFlight)...)
			return err
		})
		if err != nil {
			b.Fatal(err)
		}
		return cpu * 1e6 / calls
	}
}
