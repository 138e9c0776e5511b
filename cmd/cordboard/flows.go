package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/runtime/offline"
	"github.com/cordboard/cordboard/runtime/traffic"
)

// testsOwn matches the numbers of circuits and calls, which the live node chooses anew.
var testsOwn = regexp.MustCompile(`^(cic|circuit|call) \d+ *`)

// testResults waits a moment if the policy does not compile. It is being edited then, and the node has logged
// the errors and runs on.
func testResults(policy string) (results []offline.Result, compiles bool) {
	suite, err := offline.Load(policy)
	if err != nil {
		time.Sleep(time.Second)
		return nil, false
	}
	return suite.Run(offline.Options{}), true
}

// playFlows is the demo of a policy that has operators: its own tests, played live until it is reloaded.
func playFlows(ctx context.Context, out io.Writer, n *node.Node, config node.Config) error {
	const longestPause, betweenFlows = 5 * time.Second, 150 * time.Millisecond
	policy := n.Policy()
	results, compiles := testResults(config.Policy)
	if !compiles {
		return nil
	}
	flows := slices.DeleteFunc(results, func(r offline.Result) bool {
		return r.Cues() == nil || slices.ContainsFunc(r.Cues(), func(c offline.Cue) bool { return c.Pause > longestPause })
	})
	client, err := admin.Find(config.Data)
	if err != nil || len(flows) == 0 {
		return errors.Join(err, errors.New("the policy has no passing test that can be played live"))
	}
	player, err := traffic.NewDemoPlayer(ctx, policy, n.Status().Listening[0], client)
	if err != nil {
		return err
	}
	defer player.Close()
	for i := 0; n.Policy() == policy && ctx.Err() == nil; i++ {
		flow := flows[i%len(flows)]
		fmt.Fprintf(out, "\n%s  %d of %d: %s\n", time.Now().Format(time.TimeOnly), i%len(flows)+1, len(flows), dsl.Printable(flow.Title))
		err := player.Play(ctx, flow.Cues(), func(c offline.Cue) {
			fmt.Fprintf(out, "  %10s -> %-10s %-16s %s\n", c.From, c.To, c.Message, dsl.Printable(testsOwn.ReplaceAllString(c.Fields, "")))
		})
		if err != nil && n.Policy() == policy {
			return fmt.Errorf("%s: %w", flow.Title, err)
		}
		time.Sleep(betweenFlows)
	}
	return nil
}
