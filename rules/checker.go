package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/dsl"
)

// checker admits only the part of expr that is bounded and repeatable, and checks the names and
// literals that expr would take on trust.
type checker struct {
	*compiler
	source     string
	origin     dsl.Pos
	readsClock bool
	tables     []*Table
	unresolved bool // a name is unknown, though perhaps not reported
}

func (k *checker) refuse(node ast.Node, message string) {
	k.Report(k.word(node, "").Pos, "expression", message)
}

func (k *checker) check(nodes ...ast.Node) {
	for _, node := range nodes {
		if k.checkVariable(node) {
			continue
		}
		switch n := node.(type) {
		case nil, *ast.IntegerNode, *ast.FloatNode, *ast.StringNode, *ast.BoolNode:
		case *ast.UnaryNode:
			k.check(n.Node)
		case *ast.BinaryNode:
			k.checkBinary(n)
		case *ast.ConditionalNode:
			k.check(n.Cond, n.Exp1, n.Exp2)
		case *ast.SliceNode:
			k.check(n.Node, n.From, n.To)
		case *ast.ArrayNode:
			k.check(n.Nodes...)
		case *ast.MemberNode:
			k.checkMember(n)
		case *ast.BuiltinNode:
			if !slices.Contains(builtins, n.Name) {
				k.refuse(n, fmt.Sprintf("%s is not available: an expression cannot loop or read the clock; use %s", n.Name, strings.Join(builtins, ", ")))
				continue
			}
			k.check(n.Arguments...)
		case *ast.CallNode:
			k.Unknown(k.word(n.Callee, n.Callee.String()), "function", builtins)
		case *ast.IdentifierNode:
			k.refuseName(n)
		default:
			k.refuse(n, "an expression is made of call fields, table look-ups, literals, operators and functions")
		}
	}
}

func (k *checker) refuseName(n *ast.IdentifierNode) {
	known := sortedKeys(k.policy.tables)
	if k.locals != nil {
		known = append(known, sortedKeys(k.locals.byName)...)
	}
	switch nearest := dsl.Nearest(n.Value, fieldNames(func(*field) bool { return true })); {
	case k.locals != nil && k.locals.unsound:
		k.unresolved = true
	case k.policy.Table(n.Value) != nil:
		k.refuse(n, fmt.Sprintf("write KEY in %s, or %[1]s[KEY].COLUMN", n.Value))
	case k.policy.Trunk(n.Value) != nil:
		k.Suggest(k.word(n, "").Pos, "unknown-name", "a trunk group's name stands in quotes here", strconv.Quote(n.Value))
	case nearest != "" && (k.locals == nil || dsl.Nearest(n.Value, sortedKeys(k.locals.byName)) == ""):
		k.Suggest(k.word(n, "").Pos, "unknown-name", fmt.Sprintf("unknown name %q", n.Value), "call."+nearest)
	default:
		k.unresolved = true
		k.undeclared(k.word(n, n.Value), "name", append(known, "call"))
	}
}

func (k *checker) checkBinary(n *ast.BinaryNode) {
	span, isRange := n.Right.(*ast.BinaryNode)
	_, isPattern := n.Right.(*ast.StringNode)
	switch t := k.policy.tableAt(n.Right); {
	case n.Operator == "in" && t != nil:
		k.tables = append(k.tables, t)
		k.checkKeys(t, n.Left)
		return
	case n.Operator == "in" && isRange && span.Operator == "..":
		if !isInteger(span.Left) || !isInteger(span.Right) {
			k.refuse(span, "a range's ends must be plain numbers")
		}
		k.check(n.Left)
	case n.Operator == "..":
		k.refuse(n, "a range may only follow in")
	case n.Operator == "matches" && !isPattern:
		k.refuse(n.Right, "the pattern after matches must be a plain string")
	default:
		k.check(n.Left, n.Right)
	}
	if f, literals := comparison(n); f != nil {
		for _, literal := range literals {
			k.checkLiteral(f, literal, n.Operator == "startsWith")
		}
	}
}

// checkLiteral refuses a value that the field can never have, which would be silently false.
func (k *checker) checkLiteral(f *field, node ast.Node, partial bool) {
	text, isText := literalText(node)
	switch wantsText := f.values.kind != intKind; {
	case f.values.kind == boolKind:
	case wantsText && !isText:
		k.refuse(node, fmt.Sprintf(`call.%s is a string, so write "%s"`, f.name, text))
	case isText && !wantsText:
		k.refuse(node, fmt.Sprintf("call.%s is a number, so write it without quotes", f.name))
	case text == "":
	case f.values.kind == digitsKind:
		if !isSignals(text) || !partial && !f.values.within(len(text)) {
			k.refuse(node, fmt.Sprintf("call.%s is %s digits and nothing else, so it is never %q", f.name, f.values.describeBounds(), text))
		}
	case partial:
	case f.values.kind == trunkKind:
		k.unresolved = k.trunk(k.word(node, text)) == nil || k.unresolved
	default:
		k.value(k.word(node, text), &f.values, "call."+f.name)
	}
}

// isSignals reports whether text is address signals: digits, and A to F for the other codes.
func isSignals(text string) bool { return strings.Trim(text, "0123456789ABCDEF") == "" }

func (k *checker) checkMember(n *ast.MemberNode) {
	name, named := n.Property.(*ast.StringNode)
	owner, simple := n.Node.(*ast.IdentifierNode)
	t, keys := k.policy.rowAt(n.Node)
	switch {
	case named && simple && owner.Value == "call":
		f := fieldNamed(name.Value)
		if f == nil {
			k.Unknown(k.word(name, name.Value), "call field", fieldNames(func(*field) bool { return true }))
			return
		}
		if k.readsClock = k.readsClock || f.clock; k.locals != nil && !f.clock && !slices.Contains(signalled, f.name) {
			k.refuse(name, fmt.Sprintf("INAP does not bring a service call.%s; test it in the trigger's condition", f.name))
		}
	case named && t != nil:
		if k.tables = append(k.tables, t); keys != nil {
			k.checkKeys(t, keys)
		}
		if t.Column(name.Value) < 0 {
			k.Unknown(k.word(name, name.Value), t.Name+" column", t.columnNames())
		}
	case simple:
		k.refuseName(owner)
	default:
		faults := k.Count()
		if k.check(n.Node); k.Count() == faults && !k.unresolved {
			k.refuse(n, "only call and a table's row have fields; take part of a string as call.called[0:3]")
		}
	}
}

func (k *checker) checkKeys(t *Table, keys ast.Node) {
	k.unresolved = k.unresolved || t.unsound
	given := keyList(keys)
	if t.isData {
		k.refuse(keys, t.Name+" is a data table, which only a service's statements read")
	}
	if len(given) != len(t.keys) && !t.unsound {
		k.refuse(keys, fmt.Sprintf("%s has %d keys; several stand in a list, as in %[1]s[[a, b]].column", t.Name, len(t.keys)))
	}
	k.check(given...)
}

func isInteger(node ast.Node) bool {
	_, ok := node.(*ast.IntegerNode)
	return ok
}
