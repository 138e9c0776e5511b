package rules

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/dsl"
)

const maxVariables = 63

// locals are the variables of the service being compiled.
type locals struct {
	service *Service
	byName  map[string]*variable
	lets    map[string]int // how many statements give each name a value
	defined uint64         // at the statement in hand
	unsound bool           // a statement was past understanding, so a fault may be only its echo
}

// variable is one value, or a row whose cells lie in the slots from its own on.
type variable struct {
	bit  uint64
	slot int
	kind reflect.Kind
	row  *Table // whose columns are its fields
	// extent holds for a single value if only one statement gives it, as the types of a row's columns do.
	extent    extent
	isSetOnce bool
}

// eventRow describes the fields of `event`.
var eventRow = &Table{columns: []column{
	EventSeconds: {name: "seconds", valueType: valueType{kind: intKind}},
	EventCents:   {name: "cents", valueType: valueType{kind: intKind}},
	EventParty:   {name: "party", valueType: enumType("calling", "called")},
	EventIdle:    {name: "idle", valueType: valueType{kind: boolKind}},
}}

func newLocals(s *Service) *locals {
	l := &locals{service: s, defined: 1, lets: map[string]int{}}
	l.byName = map[string]*variable{"event": {bit: 1, slot: l.allocate(len(eventRow.columns)), row: eventRow, isSetOnce: true}}
	l.countLets(s.source.Body.Statements)
	return l
}

func (l *locals) countLets(statements []dsl.Statement) {
	for i := range statements {
		st := &statements[i]
		if st.Verb.Is("let") && st.Text != nil {
			l.lets[st.Text.Split("=")[0].Text]++
		}
		if st.Body != nil {
			l.countLets(st.Body.Statements)
		}
		if st.Else != nil {
			l.countLets(st.Else.Statements())
		}
	}
}

func (l *locals) allocate(slots int) (first int) {
	l.service.Variables += slots
	return l.service.Variables - slots
}

// declareResult gives an instruction the variable for its result, and returns that variable's bit.
func (f *flow) declareResult(in *Instruction, form statementForm, name dsl.Value) uint64 {
	l := f.locals
	v := variable{extent: unknownExtent, isSetOnce: l.lets[name.Text] == 1}
	v.extent.mayBeName = true
	slots := 1
	switch givesRow := in.Block == BlockTranslate || in.Block == BlockSearch; {
	case givesRow && in.Table != nil:
		v.row, slots = in.Table, len(in.Table.columns)
	case in.Block == BlockAlgorithm && len(in.operands) > 0:
		v.kind = in.operands[0].kind
		if x := in.operands[0].expression; x != nil && v.isSetOnce {
			v.extent = x.extent.ofVariable(name.Text)
		}
	case givesRow || in.Block == BlockAlgorithm:
		return 0
	case form.gives == nil:
		f.Report(in.Pos, "statement", fmt.Sprintf("%s gives no value", in.Block))
		return 0
	default:
		v.kind = form.gives.kind.reflected()
	}
	isReserved := name.Is("call") || name.Is("event") || f.policy.Table(name.Text) != nil || slices.Contains(builtins, name.Text)
	switch earlier := l.byName[name.Text]; {
	case !identifier.MatchString(name.Text) || isReserved:
		f.Report(name.Pos, "statement", "a variable's name is letters, digits and _, and is not that of call, event, a table or a function")
	case slices.Contains(literalWords, name.Text):
		f.Report(name.Pos, "statement", name.Text+" is a value, so a variable of that name could never be read")
	case earlier != nil && (earlier.kind != v.kind || !sameFields(earlier.row, v.row)):
		f.Report(name.Pos, "type", name.Text+" holds another type elsewhere in this service")
	case earlier != nil:
		in.Slot = earlier.slot
		return earlier.bit
	case len(l.byName) > maxVariables:
		f.Report(name.Pos, "limit", fmt.Sprintf("a service has at most %d variables", maxVariables))
	default:
		v.bit = 1 << len(l.byName)
		v.slot = l.allocate(slots)
		l.byName[name.Text] = &v
		in.Slot = v.slot
		return v.bit
	}
	l.unsound = true
	return 0
}

var literalWords = []string{"true", "false", "nil"}

// ofVariable is what still holds of a value when it is read later, and the call's fields may have changed.
func (e extent) ofVariable(name string) extent {
	e.name = name
	e.field = nil
	e.confinements = nil
	return e
}

func sameFields(a, b *Table) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return slices.EqualFunc(a.columns, b.columns, func(x, y column) bool {
		return x.name == y.name && x.kind.reflected() == y.kind.reflected() && x.secret == y.secret
	})
}

// named returns the variable that a node names or takes a field of, if it does. There are none in a rule.
func (l *locals) named(node ast.Node) (v *variable, name string, field *ast.StringNode) {
	if member, isMember := node.(*ast.MemberNode); isMember {
		field, _ = member.Property.(*ast.StringNode)
		if field != nil {
			node = member.Node
		}
	}
	if identifier, isName := node.(*ast.IdentifierNode); isName && l != nil {
		return l.byName[identifier.Value], identifier.Value, field
	}
	return nil, "", nil
}

// variable compiles the reading of a variable, or of a field of one.
func (k *checker) variable(node ast.Node, v *variable, name string, field *ast.StringNode) *formula {
	switch {
	case k.locals.defined&v.bit == 0:
		return k.refuse(node, name+" has no value on some path to here")
	case v.row == nil && field != nil:
		return k.refuse(node, name+" is no row, and has no fields")
	case v.row == nil:
		return slotFormula(node, v.slot, v.kind, v.extent, false)
	case field == nil:
		return k.refuse(node, fmt.Sprintf("%s is a row; write %[1]s.%s", name, v.row.columns[len(v.row.columns)-1].name))
	}
	position := v.row.Column(field.Value)
	if position < 0 || v.row.columns[position].secret {
		readable := slices.DeleteFunc(v.row.columnNames(), func(name string) bool { return v.row.Secret() >= 0 && name == v.row.columns[v.row.Secret()].name })
		k.Unknown(k.word(field, field.Value), "readable field of "+name, readable)
		return nil
	}
	col := &v.row.columns[position]
	known, isName := v.extent, false
	if v.isSetOnce {
		known = k.policy.extentOfColumn(name+"."+strings.ToLower(field.Value), col)
		isName = known.mayBeName
	}
	f := slotFormula(node, v.slot+int(position), col.kind.reflected(), known, isName)
	f.mayLack = v.row != eventRow
	if f.mayLack {
		read := f.evaluate
		slot := v.slot + int(position)
		f.evaluate = func(s *scope) datum {
			d := read(s)
			d.omitted = s.variables[slot].Text == "" && s.variables[slot].Int == 0
			return d
		}
	}
	return f
}

func slotFormula(node ast.Node, slot int, kind reflect.Kind, known extent, isName bool) *formula {
	f := &formula{node: node, class: classOf(kind), reads: readsCall, extent: known}
	switch f.class {
	case wholeClass:
		f.evaluate = func(s *scope) datum { return wholeDatum(s.variables[slot].Int) }
	case boolClass:
		f.evaluate = func(s *scope) datum { return datum{truth: s.variables[slot].Truth} }
	default:
		f.evaluate = func(s *scope) datum {
			return datum{text: s.variables[slot].Text, isName: isName || s.variables[slot].Truth}
		}
	}
	return f
}
