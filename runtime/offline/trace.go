package offline

import (
	"fmt"
	"slices"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/fields"
)

// Field is a named part of a message, with its value.
type Field struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// IAMFields lists the fields that a Query may give, each with its description as its value.
func IAMFields() []Field {
	var all []Field
	for _, f := range fields.Of(isup.IAM) {
		all = append(all, Field{f.Name, f.Help})
	}
	return append(all, Field{"parameter", "any other parameter: its code and value in hexadecimal"})
}

// Query is a call to trace.
type Query struct {
	Trunk  string  `json:"trunk"`
	Fields []Field `json:"fields"`
	// Down names trunk groups whose exchanges are unreachable.
	Down []string `json:"down,omitempty"`
	// At is when the call is made. Zero is the time at which tests start.
	At time.Time `json:"at,omitzero"`
}

// Trace is what a policy does with one IAM.
type Trace struct {
	Steps   []TraceStep `json:"steps"`
	Outcome Outcome     `json:"outcome"`
}

// TraceStep is one row, rule or choice.
type TraceStep struct {
	Subject string        `json:"subject"`
	Outcome rules.Outcome `json:"outcome"`
	Detail  string        `json:"detail"`
	File    string        `json:"file,omitempty"`
	Line    int           `json:"line,omitempty"`
}

// Outcome is the message that a call leads to: an IAM to the next exchange, or a REL to the caller.
type Outcome struct {
	Message string  `json:"message"`
	Trunk   string  `json:"trunk"`
	Fields  []Field `json:"fields"`
	// Octets is the message in hexadecimal, from its type on.
	Octets string `json:"octets"`
}

func (o Outcome) String() string {
	values := make([]fields.Value, len(o.Fields))
	for i, f := range o.Fields {
		values[i] = fields.Value(f)
	}
	return braced(o.Message+" to "+o.Trunk, values)
}

// TraceCall offers one IAM to a fresh node, and tells all that it consults.
func TraceCall(p *rules.Policy, q Query) (Trace, error) {
	iam := newPattern(isup.IAM)
	for _, f := range q.Fields {
		if !slices.Contains(fieldNames(isup.IAM), f.Name) {
			return Trace{}, fmt.Errorf("an IAM has no field %q", f.Name)
		}
		if err := iam.set(f.Name, f.Value); err != nil {
			return Trace{}, err
		}
	}
	for _, name := range append([]string{q.Trunk}, q.Down...) {
		if p.Trunk(name) == nil {
			return Trace{}, unknownTrunk(p, name)
		}
	}
	if q.At.IsZero() {
		q.At = defaultStart
	}
	trace := Trace{Steps: []TraceStep{}}
	w := newWorld(q.At, []nodeSpec{{p.Office.Name, p}}, func(s rules.Step) {
		at := p.Locate(s.Pos)
		trace.Steps = append(trace.Steps, TraceStep{s.Subject, s.Outcome, s.Detail, at.File, at.Line})
	})
	neighbours := w.nodes[0].neighbours
	for _, name := range q.Down {
		neighbours[p.Trunk(name).Name].become("down")
	}
	w.unseen = nil
	if err := w.sendPattern(neighbours[p.Trunk(q.Trunk).Name], iam); err != nil {
		return Trace{}, err
	}
	if w.settle(); len(w.unseen) == 0 {
		return trace, fmt.Errorf("the node sent nothing")
	}
	trace.Outcome = outcomeOf(w.unseen[0])
	return trace, nil
}

func outcomeOf(m *message) Outcome {
	o := Outcome{Message: m.isup.Type.String(), Trunk: m.via.trunk.Name, Fields: []Field{}, Octets: fmt.Sprintf("%x", m.Payload[2:])}
	for _, v := range fields.Values(&m.isup) {
		o.Fields = append(o.Fields, Field(v))
	}
	return o
}

func unknownTrunk(p *rules.Policy, name string) error {
	if nearest := dsl.Nearest(name, p.TrunkNames()); nearest != "" {
		return fmt.Errorf("unknown trunk group %q; did you mean %q?", name, nearest)
	}
	return fmt.Errorf("unknown trunk group %q", name)
}
