package bench

import (
	"testing"
	"time"
)

// BenchmarkCores has the whole node in this process, so that -cpuprofile sees it.
func BenchmarkCores(b *testing.B) {
	for b.Loop() {
		cores, err := Rig{Scratch: b.TempDir()}.Cores(b.Context(), time.Second)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(cores.Two, "calls/s")
		b.ReportMetric(cores.Ratio, "of-one-core")
	}
}
