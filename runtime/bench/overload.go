package bench

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/runtime/traffic"
)

// Overload compares the calls completed each second at the best offered rate and at twice that rate.
type Overload struct {
	Peak    LoadStep `json:"peak"`
	Doubled LoadStep `json:"doubled"`
	Ratio   float64  `json:"ratio"`
}

// LoadStep is a fixed arrival rate and what came of it, all in calls a second.
type LoadStep struct {
	Wanted    float64 `json:"wanted"`
	Offered   float64 `json:"offered"`
	Completed float64 `json:"completed"`
	Shed      float64 `json:"shed"`
}

// pairs of trunk groups give the node so many circuits that its CPU runs out before they do.
const pairs = 8

func widePolicy() string {
	var text strings.Builder
	text.WriteString("office BENCH { point_code 1-1-1 }\n")
	for i := range pairs {
		fmt.Fprintf(&text, "trunk IN%d { dpc 1-2-%[1]d cics 0..16383 routing_context 1 }\n", i)
		fmt.Fprintf(&text, "trunk OUT%d { dpc 1-3-%[1]d cics 0..16383 routing_context 2 }\n", i)
		fmt.Fprintf(&text, "table HNPACODE { fromdigs rte\n 61933%d %[1]d\n 61977%[1]d %[1]d }\n", i)
		fmt.Fprintf(&text, "table RTEREF { rte rtelist\n %d [OUT%[1]d] }\n", i)
		fmt.Fprintf(&text, "table PORTED { tn lrn\n 61933%d0142 61977%[1]d0000 }\n", i)
	}
	text.WriteString("table PORTNUMS { lnpkey gttname\n 619 LRNGTT }\ntable C7GTTYPE { gttname\n LRNGTT }\n")
	return text.String()
}

type loadGenerator struct {
	network         *traffic.Network
	completed, shed atomic.Int64
}

// Overload raises the arrival rate until the node no longer keeps up, and then doubles it.
func (r Rig) Overload(ctx context.Context, step time.Duration, progress func(LoadStep)) (result Overload, err error) {
	p, err := r.start(ctx, fstest.MapFS{}, widePolicy())
	if err != nil {
		return result, err
	}
	defer p.stop()
	g := &loadGenerator{}
	g.network, err = traffic.Connect(ctx, p.policy, p.address, traffic.Handlers{Ended: func(o traffic.Outcome) *traffic.Call {
		const congestion = 42
		if o.Answered {
			g.completed.Add(1)
		} else if o.Cause == congestion {
			g.shed.Add(1)
		}
		return nil
	}})
	if err != nil {
		return result, err
	}
	defer g.network.Close()
	const firstRate, growth, keepingUp = 20_000, 1.25, 0.97
	// A single step can fall behind by chance, so it takes two in a row.
	for rate, behind := float64(firstRate), 0; behind < 2 && ctx.Err() == nil; rate *= growth {
		s := g.offer(ctx, rate, step)
		if progress(s); s.Completed > result.Peak.Completed {
			result.Peak = s
		}
		if behind++; s.Completed >= keepingUp*rate {
			behind = 0
		}
	}
	// A node that is pressed commits in larger groups, and may set a new peak.
	for result.Doubled = result.Peak; result.Doubled.Completed >= result.Peak.Completed && ctx.Err() == nil; progress(result.Doubled) {
		result.Peak, result.Doubled = result.Doubled, g.offer(ctx, 2*result.Doubled.Completed, 3*step)
	}
	result.Ratio = result.Doubled.Completed / result.Peak.Completed
	return result, ctx.Err()
}

// offer places calls at a fixed rate, and measures over the last two thirds of the time.
func (g *loadGenerator) offer(ctx context.Context, rate float64, duration time.Duration) LoadStep {
	const mostAtOnce = 512
	var calls [pairs][]traffic.Call
	for i := range calls {
		calls[i] = slices.Repeat([]traffic.Call{{Trunk: fmt.Sprintf("IN%d", i), Called: fmt.Sprintf("61933%d0142", i), Calling: "6192200100"}}, mostAtOnce)
	}
	began, due, offered := time.Now(), 0, 0
	var from time.Time
	for ; time.Since(began) < duration && ctx.Err() == nil; time.Sleep(time.Millisecond) {
		if from.IsZero() && time.Since(began) > duration/3 {
			from, offered = time.Now(), 0
			g.completed.Store(0)
			g.shed.Store(0)
		}
		for owed := int(time.Since(began).Seconds()*rate/pairs) - due; owed > 0; owed -= mostAtOnce {
			due += min(owed, mostAtOnce)
			for i := range calls {
				sent, _ := g.network.Place(calls[i][:min(owed, mostAtOnce)]...) // a call without a circuit is not offered
				offered += sent
			}
		}
	}
	seconds := time.Since(from).Seconds()
	return LoadStep{rate, float64(offered) / seconds, float64(g.completed.Load()) / seconds, float64(g.shed.Load()) / seconds}
}
