package bench

import (
	"fmt"
	"strings"
	"testing/fstest"

	"github.com/cordboard/cordboard/runtime/traffic"
)

const (
	circuitsPerGroup = 1 << 14
	// busyPairs give the node so many circuits that its CPU runs out before they do.
	busyPairs  = 8
	portedFile = "ported.csv"
)

// wide is a policy with pairs of full trunk groups, one in and one out, and ported numbers spread over them.
// All the incoming groups share one connection, and all the outgoing ones another.
type wide struct{ pairs, rows int }

func (w wide) number(row int) string {
	return fmt.Sprintf("%d%d", 620+row%w.pairs, 2_000_000+row/w.pairs*7)
}

func (w wide) files() fstest.MapFS {
	var text strings.Builder
	text.WriteString("office BENCH { point_code 1-1-1 }\ntable C7GTTYPE { gttname\n LRNGTT }\n")
	fmt.Fprintf(&text, "table PORTED from %q\n", portedFile)
	for i := range w.pairs {
		fmt.Fprintf(&text, "trunk IN%d { dpc 1-2-%[1]d cics 0..%d routing_context 1 }\n", i, circuitsPerGroup-1)
		fmt.Fprintf(&text, "trunk OUT%d { dpc 1-3-%[1]d cics 0..%d routing_context 2 }\n", i, circuitsPerGroup-1)
		fmt.Fprintf(&text, "table HNPACODE { fromdigs rte\n %d %d\n 6197%02[2]d %[2]d }\n", 620+i, i)
		fmt.Fprintf(&text, "table RTEREF { rte rtelist\n %d [OUT%[1]d] }\n", i)
		fmt.Fprintf(&text, "table PORTNUMS { lnpkey gttname\n %d LRNGTT }\n", 620+i)
	}
	return fstest.MapFS{"wide.cord": {Data: []byte(text.String())}, portedFile: {Data: w.ported()}}
}

func (w wide) ported() []byte {
	text := []byte("tn,lrn\n")
	for row := range w.rows {
		text = fmt.Appendf(text, "%s,6197%02d0000\n", w.number(row), row%w.pairs)
	}
	return text
}

// calls are to ported numbers from all over the table, and take the pairs in turn.
func (w wide) calls() []traffic.Call {
	const mostPerPair, prime = 4096, 1_000_003
	perPair := w.rows / w.pairs
	calls := make([]traffic.Call, w.pairs*min(perPair, mostPerPair))
	for i := range calls {
		pair := i % w.pairs
		calls[i] = traffic.Call{Trunk: fmt.Sprint("IN", pair), Called: w.number(i/w.pairs*prime%perPair*w.pairs + pair), Calling: portedCall.Calling}
	}
	return calls
}
