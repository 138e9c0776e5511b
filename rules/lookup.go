package rules

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
)

// tableAt returns the table that a node names, if it does.
func (p *Policy) tableAt(node ast.Node) *Table {
	if name, ok := node.(*ast.IdentifierNode); ok {
		return p.Table(name.Value)
	}
	return nil
}

// rowAt reads TABLE[keys], or a parameter table's bare name.
func (p *Policy) rowAt(node ast.Node) (t *Table, keys ast.Node) {
	if index, ok := node.(*ast.MemberNode); ok {
		return p.tableAt(index.Node), index.Property
	}
	if t = p.tableAt(node); t != nil && t.isParameters {
		return t, nil
	}
	return nil, nil
}

func keyList(keys ast.Node) []ast.Node {
	if list, ok := keys.(*ast.ArrayNode); ok {
		return list.Nodes
	}
	return []ast.Node{keys}
}

// rewriter turns table look-ups into typed calls, variables into their slots,
// and literals into their canonical spelling.
type rewriter struct {
	policy *Policy
	locals *locals
}

func (r rewriter) Visit(node *ast.Node) {
	if slot, kind := r.locals.slotOf(*node); kind != reflect.Invalid {
		ast.Patch(node, slotNode(slot, kind))
		return
	}
	switch n := (*node).(type) {
	case *ast.BinaryNode:
		if t := r.policy.tableAt(n.Right); t != nil && n.Operator == "in" {
			ast.Patch(node, lookupCall("$has", &lookup{table: t}, n.Left))
		}
		f, literals := comparison(n)
		for _, literal := range literals {
			if text, ok := literal.(*ast.StringNode); ok {
				text.Value = f.canonical(text.Value)
			}
		}
	case *ast.MemberNode:
		t, keys := r.policy.rowAt(n.Node)
		if name, named := n.Property.(*ast.StringNode); named && t != nil {
			column := t.Column(name.Value)
			ast.Patch(node, lookupCall(t.columns[column].kind.reader(), &lookup{t, column}, keys))
		}
	}
}

func (f *field) canonical(text string) string {
	switch f.values.kind {
	case trunkKind, nameKind:
		return strings.ToUpper(text)
	case enumKind:
		return strings.ToLower(text)
	default:
		return text
	}
}

// lookup is the part of a look-up that is known when it is compiled.
type lookup struct {
	table  *Table
	column Column
}

func lookupCall(function string, l *lookup, keys ast.Node) ast.Node {
	arguments := []ast.Node{&ast.IdentifierNode{Value: "$evaluator"}, &ast.ConstantNode{Value: l}}
	if keys != nil {
		arguments = append(arguments, keyList(keys)...)
	}
	return &ast.CallNode{Callee: &ast.IdentifierNode{Value: function}, Arguments: arguments}
}

// reader names the function that gives a column's value to expr. A duration is in milliseconds.
func (k kind) reader() string {
	switch k {
	case intKind, durationKind:
		return "$int"
	case boolKind:
		return "$bool"
	default:
		return "$text"
	}
}

// expr passes arguments and results untyped; the signatures below are what it checks.
var lookupFunctions = []expr.Option{
	expr.Function("$has", func(arguments ...any) (any, error) {
		_, found := findRow(arguments)
		return found, nil
	}, new(func(*Evaluator, *lookup, ...any) bool)),
	cellFunction("$text", func(c *Cell) string { return c.Text }),
	cellFunction("$int", func(c *Cell) int { return c.Int }),
	cellFunction("$bool", (*Cell).Bool),
}

func cellFunction[T string | int | bool](name string, read func(*Cell) T) expr.Option {
	return expr.Function(name, func(arguments ...any) (any, error) {
		l := arguments[1].(*lookup)
		row, found := findRow(arguments)
		if !found {
			return nil, fmt.Errorf("%s has no row for %v", l.table.Name, arguments[2:])
		}
		return read(row.Cell(l.column)), nil
	}, new(func(*Evaluator, *lookup, ...any) T))
}

func findRow(arguments []any) (Row, bool) {
	e, t := arguments[0].(*Evaluator), arguments[1].(*lookup).table
	if t.isParameters {
		return t.Row(0), true
	}
	keys := make([]string, 0, 4)
	for i, argument := range arguments[2:] {
		var key string
		switch value := argument.(type) {
		case string:
			key = value
		case int:
			key = strconv.Itoa(value)
		default:
			key = fmt.Sprint(value)
		}
		keys = append(keys, t.canonicalKey(i, key))
	}
	return e.Lookup(t, keys...)
}
