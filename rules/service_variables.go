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
	defined uint64 // at the statement in hand
	unsound bool   // a statement was past understanding, so a fault may be only its echo
}

// variable is one value, or a row whose cells lie in the slots from its own on.
type variable struct {
	bit    uint64
	slot   int
	kind   reflect.Kind
	fields []variableField
}

type variableField struct {
	name   string
	kind   reflect.Kind
	secret bool
}

func newLocals(s *Service) *locals {
	l := &locals{service: s, defined: 1}
	event := []variableField{
		EventSeconds: {name: "seconds", kind: reflect.Int}, EventCents: {name: "cents", kind: reflect.Int},
		EventParty: {name: "party", kind: reflect.String}, EventIdle: {name: "idle", kind: reflect.Bool},
	}
	l.byName = map[string]*variable{"event": {bit: 1, slot: l.allocate(len(event)), fields: event}}
	return l
}

func (l *locals) allocate(slots int) (first int) {
	l.service.Variables += slots
	return l.service.Variables - slots
}

// declareResult gives an instruction the variable for its result, and returns that variable's bit.
func (f *flow) declareResult(in *Instruction, form statementForm, name dsl.Value) uint64 {
	v := variable{}
	switch givesRow := in.Block == BlockTranslate || in.Block == BlockSearch; {
	case givesRow && in.Table != nil:
		for _, col := range in.Table.columns {
			v.fields = append(v.fields, variableField{col.name, col.kind.reflected(), col.secret})
		}
	case in.Block == BlockAlgorithm && len(in.operands) > 0:
		v.kind = in.operands[0].kind
	case givesRow || in.Block == BlockAlgorithm:
		return 0
	case form.gives == nil:
		f.Report(in.Pos, "statement", fmt.Sprintf("%s gives no value", in.Block))
		return 0
	default:
		v.kind = form.gives.kind.reflected()
	}
	l := f.locals
	switch earlier := l.byName[name.Text]; {
	case !identifier.MatchString(name.Text) || name.Is("call") || name.Is("event") || f.policy.Table(name.Text) != nil || slices.Contains(builtins, name.Text):
		f.Report(name.Pos, "statement", "a variable's name is letters, digits and _, and is not that of call, event, a table or a function")
	case earlier != nil && (earlier.kind != v.kind || !slices.Equal(earlier.fields, v.fields)):
		f.Report(name.Pos, "type", name.Text+" holds another type elsewhere in this service")
	case earlier != nil:
		in.Slot = earlier.slot
		return earlier.bit
	case len(l.byName) > maxVariables:
		f.Report(name.Pos, "limit", fmt.Sprintf("a service has at most %d variables", maxVariables))
	default:
		v.bit, v.slot = 1<<len(l.byName), l.allocate(max(1, len(v.fields)))
		l.byName[name.Text], in.Slot = &v, v.slot
		return v.bit
	}
	l.unsound = true
	return 0
}

// named returns the variable that a node names or takes a field of, if it does. There are none in a rule.
func (l *locals) named(node ast.Node) (v *variable, name string, field *ast.StringNode) {
	if member, isMember := node.(*ast.MemberNode); isMember {
		if field, _ = member.Property.(*ast.StringNode); field != nil {
			node = member.Node
		}
	}
	if identifier, isName := node.(*ast.IdentifierNode); isName && l != nil {
		return l.byName[identifier.Value], identifier.Value, field
	}
	return nil, "", nil
}

// slotOf returns where the value that a node names is kept. The kind is Invalid if it names none.
func (l *locals) slotOf(node ast.Node) (int, reflect.Kind) {
	v, _, field := l.named(node)
	if v == nil {
		return 0, reflect.Invalid
	}
	if field == nil {
		return v.slot, v.kind
	}
	i := slices.IndexFunc(v.fields, func(f variableField) bool { return strings.EqualFold(f.name, field.Value) && !f.secret })
	if i < 0 {
		return 0, reflect.Invalid
	}
	return v.slot + i, v.fields[i].kind
}

// checkVariable reports whether the node is a variable's, and checks it if so.
func (k *checker) checkVariable(node ast.Node) bool {
	v, name, field := k.locals.named(node)
	if v == nil {
		return false
	}
	var fields []string
	for _, f := range v.fields {
		if !f.secret {
			fields = append(fields, f.name)
		}
	}
	switch _, kind := k.locals.slotOf(node); {
	case k.locals.defined&v.bit == 0:
		k.refuse(node, name+" has no value on some path to here")
	case kind != reflect.Invalid:
	case field != nil && v.fields != nil:
		k.Unknown(k.word(field, field.Value), "readable field of "+name, fields)
	case field != nil:
		k.refuse(node, name+" is no row, and has no fields")
	default:
		k.refuse(node, fmt.Sprintf("%s is a row; write %[1]s.%s", name, fields[len(fields)-1]))
	}
	return true
}

var valueFields = map[reflect.Kind]string{reflect.String: "Text", reflect.Int: "Int", reflect.Bool: "Truth"}

func slotNode(slot int, kind reflect.Kind) ast.Node {
	value := &ast.MemberNode{Node: &ast.IdentifierNode{Value: "$variables"}, Property: &ast.IntegerNode{Value: slot}}
	return &ast.MemberNode{Node: value, Property: &ast.StringNode{Value: valueFields[kind]}}
}
