package watch

import (
	"fmt"
	"slices"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// The limits of live tracing.
const (
	mostTraces = 16
	// MostTracedCalls is the most that one trace may ask for.
	MostTracedCalls = 1000
	// traceLife is how long a trace lasts that nobody reads.
	traceLife = 24 * time.Hour
	// settleTime lets a trace's last call have its RLCs.
	settleTime = time.Second
)

// trace keeps the first calls that its filter picks. It then stops, so even one that matches every call
// costs a bounded amount.
type trace struct {
	admin.Trace
	filter  Filter
	records []*Record
	read    engine.Instant
}

func (t *trace) wants(c *engine.Call) bool {
	return len(t.records) < t.Limit && t.filter.picks(&c.Facts, c.Dialled())
}

func (r *Recorder) isWanted(c *engine.Call) bool {
	return slices.ContainsFunc(r.traces, func(t *trace) bool { return t.wants(c) })
}

// offer gives a call in progress to the traces that want it.
func (r *Recorder) offer(record *Record) {
	for _, t := range r.traces {
		if record.live != nil && t.wants(record.live) && !slices.Contains(t.records, record) {
			t.records = append(t.records, record)
			record.keepers++
			record.explained = true
			r.attend(r.attended)
		}
	}
}

// StartTrace follows the calls that begin, are routed or end from now on.
func (r *Recorder) StartTrace(request admin.TraceRequest, by string) (admin.Trace, error) {
	if len(r.traces) == mostTraces {
		return admin.Trace{}, fmt.Errorf("there are %d traces already; delete one", mostTraces)
	}
	r.lastTrace++
	t := &trace{
		Trace:  admin.Trace{ID: r.lastTrace, TraceRequest: request, By: by, Started: r.sw.Now().Time()},
		filter: Filter{request.Number, request.Trunk}, read: r.sw.Now(),
	}
	r.traces = append(r.traces, t)
	return r.describeTrace(t), nil
}

// DeleteTrace reports whether there was such a trace.
func (r *Recorder) DeleteTrace(id uint64) bool {
	t := r.trace(id)
	if t == nil {
		return false
	}
	r.traces = slices.DeleteFunc(r.traces, func(other *trace) bool { return other == t })
	for _, record := range t.records {
		r.letGo(record)
	}
	return true
}

// ExpireTraces deletes those that have been forgotten.
func (r *Recorder) ExpireTraces() {
	for _, t := range slices.Clone(r.traces) {
		if r.sw.Now() > t.read.Add(traceLife) {
			r.DeleteTrace(t.ID)
		}
	}
}

func (r *Recorder) trace(id uint64) *trace {
	i := slices.IndexFunc(r.traces, func(t *trace) bool { return t.ID == id })
	if i < 0 {
		return nil
	}
	r.traces[i].read = r.sw.Now()
	return r.traces[i]
}

func (r *Recorder) describeTrace(t *trace) admin.Trace {
	described := t.Trace
	described.Matched = len(t.records)
	described.Complete = len(t.records) == t.Limit && !slices.ContainsFunc(t.records, func(record *Record) bool {
		return record.live != nil || r.sw.Now() < record.Ended.Add(settleTime)
	})
	return described
}

// Traces lists the traces, oldest first.
func (r *Recorder) Traces() []admin.Trace {
	all := make([]admin.Trace, len(r.traces))
	for i, t := range r.traces {
		all[i] = r.describeTrace(t)
	}
	return all
}

// Trace describes a trace and its calls.
func (r *Recorder) Trace(id uint64) (detail admin.TraceDetail, found bool) {
	t := r.trace(id)
	if t == nil {
		return detail, false
	}
	detail = admin.TraceDetail{Trace: r.describeTrace(t), Calls: make([]admin.Call, len(t.records))}
	for i, record := range t.records {
		detail.Calls[i] = record.Call()
	}
	return detail, true
}

// Cursor is how many steps of each of a trace's calls a reader has had.
type Cursor map[uint64]int

// News returns the records of a trace that have grown past a cursor. A nil one is past nothing.
func (r *Recorder) News(id uint64, seen Cursor) (grown []*Record, complete, found bool) {
	t := r.trace(id)
	if t == nil {
		return nil, false, false
	}
	for _, record := range t.records {
		if len(record.entries) > seen[record.id] {
			grown = append(grown, record.copy())
		}
	}
	return grown, r.describeTrace(t).Complete, true
}
