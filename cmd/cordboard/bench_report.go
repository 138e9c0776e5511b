package main

import (
	"fmt"
	"io"
	"time"

	"github.com/cordboard/cordboard/runtime/bench"
)

type benchReport struct {
	Calls     *bench.CallCost   `json:"calls,omitempty"`
	Yardstick *yardstick        `json:"yardstick,omitempty"`
	Queries   *bench.QueryCost  `json:"queries,omitempty"`
	Numbers   *bench.NumberCost `json:"numbers,omitempty"`
	Decisions *bench.Scaling    `json:"decisions,omitempty"`
	Cores     *bench.Cores      `json:"cores,omitempty"`
	Held      *bench.Held       `json:"held,omitempty"`
	Reload    *bench.Reloading  `json:"reload,omitempty"`
	Overload  *bench.Overload   `json:"overload,omitempty"`
	Soak      *bench.Soak       `json:"soak,omitempty"`
}

type yardstick struct {
	CPUMicros float64 `json:"cpu_us_per_dip"`
}

func micros(count int64) time.Duration { return time.Duration(count) * time.Microsecond }

func (r *benchReport) print(w io.Writer) {
	if c := r.Calls; c != nil {
		fmt.Fprintf(w, "ported call\t%.1f µs of CPU, at %.0f calls/s with %d in flight\n", c.CPUMicros, c.CallsPerSecond, c.InFlight)
		if y := r.Yardstick; y != nil {
			fmt.Fprintf(w, "yardstick\t%.1f µs a dip; a call costs %.2f of that\n", y.CPUMicros, c.CPUMicros/y.CPUMicros)
		}
	}
	if q := r.Queries; q != nil {
		fmt.Fprintf(w, "AIN query\t%.1f µs of CPU, at %.0f queries/s\n", q.CPUMicros, q.PerSecond)
		if y := r.Yardstick; y != nil {
			fmt.Fprintf(w, "yardstick\t%.1f µs a dip; a query costs %.2f of that\n", y.CPUMicros, q.CPUMicros/y.CPUMicros)
		}
	}
	if n := r.Numbers; n != nil {
		fmt.Fprintf(w, "ported numbers\t%d in %.1f s, beside %d calls; %.1f bytes each, and %d MiB more at the peak\n",
			n.Numbers, n.Seconds, n.Calls, n.BytesEach, n.PeakMiB)
	}
	if d := r.Decisions; d != nil {
		fmt.Fprintf(w, "decision\t%.0f ns with 10 rules and 1,000 rows, %.0f ns with 10,000 and a million: %.2f times\n", d.SmallNanos, d.LargeNanos, d.Ratio)
	}
	if c := r.Cores; c != nil {
		fmt.Fprintf(w, "cores\t%.0f calls/s on one, %.0f on two: %.2f times; %.2f and %.2f cores were busy\n", c.One, c.Two, c.Ratio, c.Busy[0], c.Busy[1])
	}
	if h := r.Held; h != nil {
		for _, s := range h.Sizes {
			fmt.Fprintf(w, "%d held\t%.0f bytes each; recovered in %.2f s, and then %.0f bytes each\n", s.Calls, s.BytesEach, s.RecoverySeconds, s.RecoveredBytesEach)
		}
		fmt.Fprintf(w, "recovery\ta call takes %.2f times as long at the largest size as at the smallest\n", h.RecoveryRatio)
	}
	if l := r.Reload; l != nil {
		fmt.Fprintf(w, "reload\t%d rows in %.2f s, at %.0f calls/s, which is half of the peak; %d calls failed\n", l.Rows, l.Seconds, l.Rate, l.Failed)
		fmt.Fprintf(w, "IAM in to out\t99th percentile %v steady, %v while reloading: %.2f times; medians %v and %v\n",
			micros(l.Steady.P99), micros(l.During.P99), l.Ratio, micros(l.Steady.P50), micros(l.During.P50))
	}
	if s := r.Soak; s != nil {
		fmt.Fprintf(w, "soak\t%d calls; peak of each quarter: memory %v MiB, disk %v MiB\n", s.Calls, s.MemoryMiB, s.DiskMiB)
	}
	if o := r.Overload; o != nil {
		fmt.Fprintf(w, "overload\tpeak %.0f calls/s; offered %.0f, completed %.0f and shed %.0f: %.2f of the peak\n",
			o.Peak.Completed, o.Doubled.Offered, o.Doubled.Completed, o.Doubled.Shed, o.Ratio)
	}
}
