package traffic

import (
	"time"

	hdr "github.com/HdrHistogram/hdrhistogram-go"
)

// histogram counts microseconds to three figures. Anything over an hour counts as an hour.
type histogram struct{ *hdr.Histogram }

func newHistogram() histogram { return histogram{hdr.New(1, time.Hour.Microseconds(), 3)} }

func (h histogram) add(d time.Duration) {
	_ = h.RecordValue(min(max(d, 0), time.Hour).Microseconds()) // it is within range
}

// Latency sums up some delays, in microseconds.
type Latency struct {
	Count int64 `json:"count"`
	P50   int64 `json:"p50_us"`
	P90   int64 `json:"p90_us"`
	P99   int64 `json:"p99_us"`
	P999  int64 `json:"p99_9_us"`
	Max   int64 `json:"max_us"`
	// Buckets run from the shortest delay to the longest. Each is twice as wide as the one before.
	Buckets []Bucket `json:"buckets"`
}

// Bucket counts the delays below its bound that no earlier one has.
type Bucket struct {
	Below int64 `json:"below_us"`
	Count int64 `json:"count"`
}

func (h histogram) summary() Latency {
	l := Latency{
		h.TotalCount(), h.ValueAtPercentile(50), h.ValueAtPercentile(90), h.ValueAtPercentile(99), h.ValueAtPercentile(99.9), h.Max(), []Bucket{},
	}
	bound := int64(1)
	for _, bar := range h.Distribution() {
		if bar.Count == 0 {
			continue
		}
		for bar.To >= bound {
			bound *= 2
			if len(l.Buckets) > 0 {
				l.Buckets = append(l.Buckets, Bucket{Below: bound})
			}
		}
		if len(l.Buckets) == 0 {
			l.Buckets = append(l.Buckets, Bucket{Below: bound})
		}
		l.Buckets[len(l.Buckets)-1].Count += bar.Count
	}
	return l
}
