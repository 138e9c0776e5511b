package node

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/dissect"
	"github.com/cordboard/cordboard/runtime/internal/watch"
)

// Calls lists the newest of the calls in progress.
func (n *Node) Calls(limit int) (calls []admin.Call) {
	n.inspect(func(l *loop) { calls = l.recorder.InProgress(watch.Filter{}, limit) })
	return calls
}

func (a *api) calls(r *request) (calls []admin.Call, _ error) {
	limit, ended := int(r.number("limit", 1000, 0, 10_000)), r.flag("ended")
	filter, err := a.node.filter(r.query.Get("number"), r.query.Get("trunk"))
	if filter.Number != "" && !a.admits(numberReaders, r) {
		err = forbidden("numbers are masked, so only an administrator may search by one")
	}
	if err = cmp.Or(r.fault, err); err != nil {
		return nil, err
	}
	a.node.inspect(func(l *loop) {
		if ended {
			calls = l.recorder.Recent(filter, limit)
		} else {
			calls = l.recorder.InProgress(filter, limit)
		}
	})
	return a.node.maskCalls(calls), nil
}

func (n *Node) filter(number, trunk string) (f watch.Filter, err error) {
	const mostDigits = 32
	if number = strings.TrimSpace(number); number != "" {
		if f.Number, err = dsl.Digits(number); err != nil {
			return f, inField("number", err)
		}
	}
	if len(f.Number) > mostDigits {
		return f, badField("number", fmt.Sprintf("has at most %d digits", mostDigits))
	}
	if f.Trunk = strings.ToUpper(strings.TrimSpace(trunk)); f.Trunk != "" && n.Policy().Trunk(f.Trunk) == nil {
		return f, inField("trunk", errors.New(unknownTrunk(n.Policy(), trunk)))
	}
	return f, nil
}

func (a *api) recordOfCall(r *request) (string, []*watch.Record, error) {
	id := r.id("call")
	if r.fault != nil {
		return "", nil, r.fault
	}
	var record *watch.Record
	if a.node.inspect(func(l *loop) { record = l.recorder.Find(id) }); record == nil {
		return "", nil, notFound(fmt.Sprintf("call %d is not in progress, among the latest, or in a trace", id))
	}
	return fmt.Sprintf("call_%d", id), []*watch.Record{record}, nil
}

func (a *api) call(r *request) (admin.CallDetail, error) {
	_, records, err := a.recordOfCall(r)
	if err != nil {
		return admin.CallDetail{}, err
	}
	record := records[0]
	return admin.CallDetail{Call: a.node.maskCall(record.Call()), Steps: a.node.stepsOf(record), Partial: record.Partial}, nil
}

func (n *Node) stepsOf(record *watch.Record) []admin.Step {
	p, err := n.policyOf(record.Info.Generation)
	if err != nil {
		p = n.Policy()
	}
	steps := record.Steps(p)
	for i := range steps {
		s := &steps[i]
		if err != nil { // the lines are those of a policy that is no longer stored
			s.Line = 0
		}
		if n.config.MaskNumbers {
			s.Detail, s.Octets = n.masked(s.Detail), ""
			n.maskFields(s.Fields)
		}
	}
	return steps
}

func (a *api) release(r *request) (call admin.Call, _ error) {
	const lastCause = 127
	id := r.id("call")
	body, err := readJSON[admin.Release](r)
	if err == nil && (body.Cause < 0 || body.Cause > lastCause) {
		err = badField("cause", fmt.Sprintf("must be from 1 to %d", lastCause))
	}
	if err != nil {
		return call, err
	}
	cause, l := cmp.Or(body.Cause, isup.NormalClearing), a.node.loop
	l.do(func() {
		c := l.recorder.Live(id)
		if c == nil {
			err = notFound(fmt.Sprintf("call %d is not in progress", id))
			return
		}
		l.recorder.Intervene(id, fmt.Sprintf("released with cause %d by %s", cause, r.holder.Name))
		c.Release(cause)
		l.readClock() // which lets the features settle
		call = l.recorder.Describe(c)
	})
	if err != nil {
		return call, err
	}
	r.detail = fmt.Sprintf("cause %d; from %s on %s to %s", cause, call.Calling, call.InTrunk, call.Dialled)
	return a.node.maskCall(call), a.node.awaitSync()
}

func (n *Node) maskCall(c admin.Call) admin.Call {
	c.Calling, c.Dialled, c.Called = n.masked(c.Calling), n.masked(c.Dialled), n.masked(c.Called)
	return c
}

func (n *Node) maskCalls(calls []admin.Call) []admin.Call {
	for i := range calls {
		calls[i] = n.maskCall(calls[i])
	}
	return calls
}

func (n *Node) maskFields(nodes []dissect.Node) {
	for i := range nodes {
		nodes[i].Value = n.masked(nodes[i].Value)
		n.maskFields(nodes[i].Parts)
	}
}
