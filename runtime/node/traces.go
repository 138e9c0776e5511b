package node

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/mask"
	"github.com/cordboard/cordboard/runtime/internal/watch"
	"github.com/cordboard/cordboard/runtime/offline"
)

// try puts a call through the active policy on a node of its own, so no live call is touched.
func (a *api) try(r *request) (trace offline.Trace, _ error) {
	const firstYear, lastYear = 1971, 2200
	q, err := readJSON[offline.Query](r)
	if err != nil {
		return trace, err
	}
	p := a.node.Policy()
	if q.At.IsZero() {
		q.At = time.Now()
	}
	switch unknown := slices.IndexFunc(q.Down, func(name string) bool { return p.Trunk(name) == nil }); {
	case p.Trunk(q.Trunk) == nil:
		return trace, inField("trunk", errors.New(unknownTrunk(p, q.Trunk)))
	case unknown >= 0:
		return trace, inField("down", errors.New(unknownTrunk(p, q.Down[unknown])))
	case q.At.Year() < firstYear || q.At.Year() > lastYear:
		return trace, badField("at", fmt.Sprintf("must be from %d to %d", firstYear, lastYear))
	}
	trace, err = offline.TraceWithoutSecrets(p, q)
	if !r.maySeeSecrets() && slices.ContainsFunc(trace.Steps, isAuthentication) {
		// A trial's node counts no wrong guesses, so each PIN could be tried in turn.
		return offline.Trace{}, forbidden("this call has a secret checked, which only an administrator may try")
	}
	if err == nil {
		return a.node.noteLoadedNumber(trace, q), nil
	}
	for beginning, field := range map[string]string{"operator": "operator", "lrn": "lrn", "the message": "iam"} {
		if strings.HasPrefix(err.Error(), beginning) {
			return trace, inField(field, err)
		}
	}
	return trace, inField("fields", err)
}

func isAuthentication(s offline.TraceStep) bool {
	return strings.HasPrefix(s.Subject, "service ") && strings.HasPrefix(strings.ToLower(s.Detail), "authenticate ")
}

// noteLoadedNumber warns of a trial that a live call would not match, since it has only the policy's numbers.
func (n *Node) noteLoadedNumber(trace offline.Trace, q offline.Query) offline.Trace {
	for _, f := range q.Fields {
		number, err := dsl.NationalNumber(f.Value, false)
		if f.Name == "called" && err == nil && n.lrnOf(number) != lnp.Find(n.Policy(), number, 0, 0) {
			detail := fmt.Sprintf("a trial does not see loaded numbers; to a live call, this one's LRN is %s", cmp.Or(n.lrnOf(number), "none"))
			trace.Steps = slices.Insert(trace.Steps, 0, offline.TraceStep{Subject: "numbers load", Outcome: rules.Failed, Detail: detail})
		}
	}
	return trace
}

func (a *api) startTrace(r *request) (trace admin.Trace, _ error) {
	const usualLimit = 100
	wanted, err := readJSON[admin.TraceRequest](r)
	if err != nil {
		return trace, err
	}
	filter, err := a.node.filter(wanted.Number, wanted.Trunk)
	switch {
	case err != nil:
		return trace, err
	case wanted.Limit < 0 || wanted.Limit > watch.MostTracedCalls:
		return trace, badField("limit", fmt.Sprintf("must be from 1 to %d", watch.MostTracedCalls))
	}
	wanted = admin.TraceRequest{Number: filter.Number, Trunk: filter.Trunk, Limit: cmp.Or(wanted.Limit, usualLimit)}
	a.node.loop.do(func() { trace, err = a.node.loop.recorder.StartTrace(wanted, r.holder.Name) })
	trace.Number = a.node.shownFilter(trace.Number)
	noteJSON(r, trace.TraceRequest)
	return trace, err
}

// shownFilter covers a number that is too long to dial, since it may be a card's.
func (n *Node) shownFilter(number string) string {
	const longestDialled = 11
	if len(number) > longestDialled && !mask.IsTelephoneNumber(number) {
		return mask.Crossed(number)
	}
	return n.masked(number)
}

func (a *api) traces(*request) (all []admin.Trace, _ error) {
	a.node.inspect(func(l *loop) { all = l.recorder.Traces() })
	for i := range all {
		all[i].Number = a.node.shownFilter(all[i].Number)
	}
	return all, nil
}

// withTrace asks the loop about the trace that the path names.
func (a *api) withTrace(r *request, ask func(recorder *watch.Recorder, id uint64) (found bool)) error {
	id, found := r.id("trace"), false
	if r.fault != nil {
		return r.fault
	}
	if a.node.inspect(func(l *loop) { found = ask(l.recorder, id) }); !found {
		return notFound(fmt.Sprintf("there is no trace %d", id))
	}
	return nil
}

func (a *api) trace(r *request) (detail admin.TraceDetail, _ error) {
	err := a.withTrace(r, func(recorder *watch.Recorder, id uint64) (found bool) {
		detail, found = recorder.Trace(id)
		return found
	})
	detail.Number, detail.Calls = a.node.shownFilter(detail.Number), a.node.maskCalls(detail.Calls)
	return detail, err
}

func (a *api) deleteTrace(r *request) (struct{}, error) {
	return struct{}{}, a.withTrace(r, (*watch.Recorder).DeleteTrace)
}

func (a *api) newsOfTrace(r *request, seen watch.Cursor) (grown []*watch.Record, complete bool, _ error) {
	err := a.withTrace(r, func(recorder *watch.Recorder, id uint64) (found bool) {
		grown, complete, found = recorder.News(id, seen)
		return found
	})
	return grown, complete, err
}

func (a *api) recordsOfTrace(r *request) (string, []*watch.Record, error) {
	records, _, err := a.newsOfTrace(r, nil)
	return fmt.Sprintf("trace_%d", r.id("trace")), records, err
}

// streamSteps fetches what is new at its client's own pace, so the loop queues nothing for it.
func (a *api) streamSteps(r *request) (reply, error) {
	const interval = 200 * time.Millisecond
	seen := watch.Cursor{}
	grown, complete, gone := a.newsOfTrace(r, seen)
	return streamReply(func(c *client) error {
		for lastSent := (time.Time{}); gone == nil; grown, complete, gone = a.newsOfTrace(r, seen) {
			if due := a.node.unseenSteps(grown, seen); len(due) > 0 || time.Since(lastSent) > heartbeat {
				if err := sendLines(c, due); err != nil {
					return err
				}
				lastSent = time.Now()
			}
			if complete || !pause(r.Context(), interval) {
				break
			}
		}
		return nil
	}), gone
}

func (n *Node) unseenSteps(grown []*watch.Record, seen watch.Cursor) (due []admin.Step) {
	for _, record := range grown {
		steps := n.stepsOf(record)
		due, seen[record.Info.ID] = append(due, steps[seen[record.Info.ID]:]...), len(steps)
	}
	slices.SortStableFunc(due, func(a, b admin.Step) int { return a.Time.Compare(b.Time) })
	return due
}
