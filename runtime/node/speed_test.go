package node_test

import (
	"context"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

// BenchmarkWatched gives a saturated node's calls a second while it is watched, over those while it is not.
// The ways take short turns in a changing order, and each ratio is the median of its rounds. "again" is
// another turn unwatched, and shows the noise.
func BenchmarkWatched(b *testing.B) {
	const callsInATurn = 4000
	policy, data := b.TempDir(), b.TempDir()
	Must(b, os.CopyFS(policy, examples.Tandem()))
	n := must(node.Start(node.Config{Policy: policy, Data: data, M3UA: "tcp://127.0.0.1:0", Admin: "127.0.0.1:0"}))(b)
	b.Cleanup(func() { Must(b, n.Stop()) })
	client, place := must(admin.Find(data))(b), placeCalls(b, n)
	turn := func(meanwhile func(context.Context)) time.Duration {
		ctx, stop := context.WithCancel(b.Context())
		var watching sync.WaitGroup
		defer watching.Wait()
		defer stop()
		began := time.Now()
		watching.Go(func() { meanwhile(ctx) })
		place(callsInATurn)
		return time.Since(began)
	}
	unwatched := func() time.Duration { return turn(func(context.Context) {}) }
	ways := []struct {
		name   string
		run    func() time.Duration
		ratios []float64
	}{
		{name: "base", run: unwatched},
		{name: "again", run: unwatched},
		// The overview and the calls refresh once in every turn. A console does one of them every 2 s.
		{name: "console", run: func() time.Duration {
			return turn(func(context.Context) {
				must(client.Status())(b)
				must(client.History(time.Hour))(b)
				must(client.Calls(admin.CallQuery{Limit: 50}))(b)
				must(client.Calls(admin.CallQuery{Limit: 50, Ended: true}))(b)
			})
		}},
		{name: "trace", run: func() time.Duration {
			trace := must(client.StartTrace(admin.TraceRequest{Number: "6193300143"}))(b)
			defer func() { Must(b, client.DeleteTrace(trace.ID)) }()
			return turn(func(ctx context.Context) { Must(b, client.FollowTrace(ctx, trace.ID, func(admin.Step) {})) })
		}},
	}
	for round := 0; b.Loop(); round++ {
		times := make([]time.Duration, len(ways))
		for _, i := range rand.New(rand.NewPCG(uint64(round), 0)).Perm(len(ways)) {
			times[i] = ways[i].run()
		}
		for i := range ways {
			ways[i].ratios = append(ways[i].ratios, times[0].Seconds()/times[i].Seconds())
		}
	}
	for _, way := range ways[1:] {
		slices.Sort(way.ratios)
		b.ReportMetric(way.ratios[len(way.ratios)/2], way.name+"/unwatched")
	}
}
