package rules

import (
	"reflect"
	"strconv"
	"strings"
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
func (e *Evaluator) Evaluate(in *Instruction, frame *Frame, into *Arguments) error {
	into.operands, into.values = in.operands, into.values[:0]
	e.scope.call, e.scope.variables = &frame.Call, frame.Variables
	for i := range in.operands {
		value, err := e.operand(&in.operands[i], frame.Zone)
		if err != nil {
			return err
		}
		into.values = append(into.values, value)
	}
	if in.Block == BlockCompare {
		makeComparable(in.operands[0].kind, &into.values[0], &into.values[1])
	}
	if in.field != nil {
		return in.field.assign(&frame.Call, into.values[0])
	}
	return nil
}

func (e *Evaluator) operand(o *operand, zone *time.Location) (Value, error) {
	if o.expression == nil {
		return o.literal, nil
	}
	value, err := e.runInScope(o.expression, zone)
	if err != nil {
		return value, err
	}
	return o.check(value)
}

// makeComparable lets a compare statement order strings by their Text, and all else by its Int, as an
// expression would.
func makeComparable(kind reflect.Kind, a, b *Value) {
	areNames := kind == reflect.String && (a.Truth || b.Truth)
	for _, v := range []*Value{a, b} {
		if areNames {
			v.Text = strings.ToUpper(v.Text)
		} else if v.Truth {
			v.Int = 1
		}
	}
}

// Find looks a row up as Lookup does, by keys in any spelling.
func (e *Evaluator) Find(t *Table, keys []Value) (Row, bool) {
	texts := make([]string, 0, 4)
	for i, key := range keys {
		col := &t.columns[t.keys[i]]
		if col.kind == durationKind && key.Text == strconv.Itoa(key.Int) {
			key.Text += "ms"
		}
		texts = append(texts, col.asKey(key.Text))
	}
	return e.Lookup(t, texts...)
}

// Load puts a row's cells into the variables of an instruction's result.
func (f *Frame) Load(in *Instruction, cell func(Column) Cell) {
	for i := 0; in.Slot >= 0 && i < len(in.Table.columns); i++ {
		col := &in.Table.columns[i]
		if col.secret {
			continue
		}
		c := cell(Column(i))
		value := Value{Text: c.Text, Int: c.Int, Truth: c.Bool()}
		if col.kind.reflected() == reflect.String {
			value = Value{Text: c.Text, Truth: col.kind.isName() || c.namesARowByName()}
		}
		f.Variables[in.Slot+i] = value
	}
}

// namesARowByName reports whether the cell is a ref to a table whose key is a name.
func (c *Cell) namesARowByName() bool {
	for range longestRefChain {
		t := c.Target.table
		if t == nil {
			break
		}
		if t.lastKey().kind != refKind {
			return t.lastKey().kind.isName()
		}
		c = c.Target.Cell(t.keys[0])
	}
	return false
}
