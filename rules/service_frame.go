package rules

import (
	"reflect"
	"time"
)

// Frame is the private data of one run of a service.
type Frame struct {
	Call      Call
	Variables []Value
	Zone      *time.Location
}

// Arguments are the values of an instruction's clauses.
type Arguments struct {
	operands []operand
	values   []Value
}

// All returns the values of a clause, which has none if it is not given.
func (a *Arguments) All(c Clause) []Value {
	for first := range a.operands {
		if a.operands[first].clause != c {
			continue
		}
		end := first + 1
		for end < len(a.operands) && a.operands[end].clause == c {
			end++
		}
		return a.values[first:end]
	}
	return nil
}

// Has reports whether a clause is given.
func (a *Arguments) Has(c Clause) bool { return len(a.All(c)) > 0 }

// Get returns a clause's first value, or the zero Value.
func (a *Arguments) Get(c Clause) (v Value) {
	if all := a.All(c); len(all) > 0 {
		v = all[0]
	}
	return v
}

// IsText reports whether a clause's first value is of type string.
func (a *Arguments) IsText(c Clause) bool {
	for i := range a.operands {
		if a.operands[i].clause == c {
			return a.operands[i].kind == reflect.String
		}
	}
	return false
}

// Evaluate works out all of an instruction's clauses. A set statement it also carries out.
func (e *Evaluator) Evaluate(in *Instruction, frame *Frame, into *Arguments) (err error) {
	into.operands, into.values = in.operands, into.values[:0]
	for i := range in.operands {
		o := &in.operands[i]
		value := o.literal
		if o.expression != nil {
			if value, err = e.runIn(o.expression, frame); err == nil {
				value, err = o.check(value)
			}
			if err != nil {
				return err
			}
		}
		into.values = append(into.values, value)
	}
	if in.field != nil {
		return in.field.assign(&frame.Call, into.values[0])
	}
	return nil
}

// runIn spares expr the operands that only name a value, which most do.
func (e *Evaluator) runIn(x *expression, frame *Frame) (Value, error) {
	switch {
	case x.slot >= 0:
		return frame.Variables[x.slot], nil
	case x.field != nil && x.field.text != nil:
		return Value{Text: *x.field.text(&frame.Call)}, nil
	}
	e.scope.Variables = frame.Variables
	return e.run(x, &frame.Call, frame.Zone)
}

// Find looks a row up as Lookup does, by keys in any spelling.
func (e *Evaluator) Find(t *Table, keys []Value) (Row, bool) {
	texts := make([]string, 0, 4)
	for i, key := range keys {
		texts = append(texts, t.canonicalKey(i, key.Text))
	}
	return e.Lookup(t, texts...)
}

// Load puts a row's cells into the variables of an instruction's result.
func (f *Frame) Load(in *Instruction, cell func(Column) Cell) {
	for i := 0; in.Slot >= 0 && i < len(in.Table.columns); i++ {
		switch col, v := &in.Table.columns[i], &f.Variables[in.Slot+i]; {
		case col.secret:
		case col.kind.reflected() == reflect.String:
			v.Text = cell(Column(i)).Text
		default:
			v.Int = cell(Column(i)).Int
			v.Truth = v.Int != 0
		}
	}
}
