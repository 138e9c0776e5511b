package rules

import (
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// tree parses an expression again, for a tool that reads it. It has compiled, so this does not fail.
func (x *expression) tree() ast.Node {
	parsed, err := parser.Parse(x.text)
	if err != nil {
		return &ast.NilNode{}
	}
	return parsed.Node
}

// nodesOf lists a tree's nodes, each after its operands. Unlike ast.Walk it comes only once to the middle
// of a < x < b, which two comparisons share.
func nodesOf(root ast.Node) (nodes []ast.Node) {
	seen := map[ast.Node]bool{nil: true}
	var visit func(ast.Node)
	visit = func(node ast.Node) {
		if seen[node] {
			return
		}
		seen[node] = true
		for _, child := range childrenOf(node) {
			visit(child)
		}
		nodes = append(nodes, node)
	}
	visit(root)
	return nodes
}

func childrenOf(node ast.Node) []ast.Node {
	switch n := node.(type) {
	case *ast.UnaryNode:
		return []ast.Node{n.Node}
	case *ast.BinaryNode:
		return []ast.Node{n.Left, n.Right}
	case *ast.ConditionalNode:
		return []ast.Node{n.Cond, n.Exp1, n.Exp2}
	case *ast.SliceNode:
		return []ast.Node{n.Node, n.From, n.To}
	case *ast.MemberNode:
		return []ast.Node{n.Node, n.Property}
	case *ast.BuiltinNode:
		return n.Arguments
	case *ast.ArrayNode:
		return n.Nodes
	default:
		return nil
	}
}

// fieldsIn lists the fields of the call that a tree reads, from left to right.
func fieldsIn(root ast.Node) (read []*field) {
	for _, node := range nodesOf(root) {
		if f := fieldAt(node); f != nil {
			read = append(read, f)
		}
	}
	return read
}
