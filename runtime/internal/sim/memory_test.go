package sim

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/port"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func liveHeap() uint64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return m.HeapAlloc
}

// BenchmarkIdleLines gives the heap that a million lines take, with their policy's text: as provisioned, and
// after each has made a call and so has a last number. One in ten forwards to a number of its own.
func BenchmarkIdleLines(b *testing.B) {
	const count, first = 1_000_000, 6190000000
	for b.Loop() {
		before := liveHeap()
		var rows strings.Builder
		rows.WriteString("dn,class,group,subgroup,cfb,cfnr\n")
		for i := range count {
			fmt.Fprintf(&rows, "%d,HOME,G,%d,6195550199,%d\n", first+i*7, i%50, map[bool]int{true: 2120000000 + i, false: 6195550199}[i%10 == 0])
		}
		p, err := rules.Compile(fstest.MapFS{"lines.csv": {Data: []byte(rows.String())}, "p.cord": {Data: []byte(`office O { point_code 1-1-1 }
trunk L { signalling lines  cics 1..100 }
table MBG { group id
G 100 }
table LINECLS { class cfu callback
HOME Y ANY }
table LINE from "lines.csv"`)}})
		Must(b, err)
		rows.Reset()
		n := NewNode(engine.At(time.Unix(1e9, 0)), p, nil)
		b.ReportMetric(float64(liveHeap()-before)/count, "B/provisioned")
		for i := range count {
			for _, verb := range []string{"off_hook", "dial", "on_hook"} {
				Must(b, n.Command(port.Lines, port.Command{Verb: verb, Line: fmt.Sprint(first + i*7), Keys: "92125550100"}))
			}
			n.Sync()
			n.Events = nil
			clear(n.records) // which stand for the disk
		}
		b.ReportMetric(float64(liveHeap()-before)/count, "B/used")
		runtime.KeepAlive(n)
	}
}
