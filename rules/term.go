package rules

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
)

// term says that a field equals, or starts with, one of some keys. Terms are what rules are indexed
// by, and what shows that two rules can never meet the same call.
type term struct {
	field  *field
	keys   []key
	hashed *keySet // the same keys, if there are many
}

type key struct {
	text   string
	prefix bool
}

func (k key) matches(value string) bool {
	return value == k.text || k.prefix && strings.HasPrefix(value, k.text)
}

func newTerm(f *field, prefix bool, texts []string) term {
	t := term{field: f}
	for _, text := range texts {
		t.keys = append(t.keys, key{text, prefix})
	}
	return t
}

func (t *term) holds(call *Call) bool { return t.admits(t.field.key(call)) }

func (t *term) admits(value string) bool {
	if t.hashed != nil {
		return t.hashed.admits(value)
	}
	for _, k := range t.keys {
		if k.matches(value) {
			return true
		}
	}
	return false
}

type keySet struct {
	keys          map[key]bool
	prefixLengths uint64
}

func newKeySet(keys []key) *keySet {
	set := &keySet{keys: make(map[key]bool, len(keys))}
	for _, k := range keys {
		set.keys[k] = true
		if k.prefix {
			set.prefixLengths |= 1 << len(k.text)
		}
	}
	return set
}

func (set *keySet) admits(value string) bool {
	for lengths := set.prefixLengths & (2<<len(value) - 1); lengths != 0; lengths &= lengths - 1 {
		if set.keys[key{value[:bits.TrailingZeros64(lengths)], true}] {
			return true
		}
	}
	return set.keys[key{value, false}]
}

func (t *term) String() string {
	const shown = 4
	var parts []string
	for _, k := range t.keys[:min(len(t.keys), shown)] {
		if k.prefix {
			k.text += "..."
		}
		parts = append(parts, k.text)
	}
	if len(t.keys) > shown {
		parts = append(parts, fmt.Sprintf("%d more", len(t.keys)-shown))
	}
	return fmt.Sprintf("call.%s is %s", t.field.name, strings.Join(parts, " or "))
}

// termsOf returns the terms that a condition implies, and whether they are all that it says.
func termsOf(node ast.Node) (terms []term, saysAll bool) {
	n, isBinary := node.(*ast.BinaryNode)
	switch {
	case !isBinary:
		return nil, false
	case isConjunction(n):
		left, leftSaysAll := termsOf(n.Left)
		right, rightSaysAll := termsOf(n.Right)
		return append(left, right...), leftSaysAll && rightSaysAll
	case isDisjunction(n):
		return termsOfEither(n)
	}
	f, literals := comparison(n)
	if f == nil || !f.indexable() || n.Operator == "!=" || n.Operator == "startsWith" && f.text == nil {
		return nil, false
	}
	texts := make([]string, len(literals))
	for i, literal := range literals {
		text, _ := literalText(literal)
		texts[i] = f.canonical(text)
	}
	// Nothing follows the longest of names, and the index has no room for so long a prefix.
	isPrefix := n.Operator == "startsWith" && len(texts[0]) < maxNameSize
	return []term{newTerm(f, isPrefix, texts)}, true
}

// termsOfEither has a term for each field that both sides of an || test.
func termsOfEither(n *ast.BinaryNode) (terms []term, saysAll bool) {
	const mostForAField = 4 // each takes a copy of the right side's keys
	left, leftSaysAll := termsOf(n.Left)
	right, rightSaysAll := termsOf(n.Right)
	taken := map[*field]int{}
	for _, a := range left {
		taken[a.field]++
		if taken[a.field] > mostForAField {
			continue
		}
		if i := slices.IndexFunc(right, func(b term) bool { return b.field == a.field }); i >= 0 {
			terms = append(terms, term{field: a.field, keys: append(a.keys, right[i].keys...)})
		}
	}
	return terms, leftSaysAll && rightSaysAll && len(left) == 1 && len(right) == 1 && len(terms) == 1
}

// comparison reads a call field compared with one literal, or with a list of nothing else.
func comparison(n *ast.BinaryNode) (*field, []ast.Node) {
	f, literals := fieldAt(n.Left), []ast.Node{n.Right}
	switch n.Operator {
	case "==", "!=":
		if f == nil {
			f, literals[0] = fieldAt(n.Right), n.Left
		}
	case "in":
		list, ok := n.Right.(*ast.ArrayNode)
		if !ok {
			return nil, nil
		}
		literals = list.Nodes
	case "startsWith":
	default:
		return nil, nil
	}
	for _, literal := range literals {
		if _, isText := literal.(*ast.StringNode); f == nil || !isText && !isInteger(literal) {
			return nil, nil
		}
	}
	return f, literals
}

func fieldAt(node ast.Node) *field {
	member, ok := node.(*ast.MemberNode)
	if !ok {
		return nil
	}
	owner, simple := member.Node.(*ast.IdentifierNode)
	name, named := member.Property.(*ast.StringNode)
	if !simple || !named || owner.Value != "call" {
		return nil
	}
	return fieldNamed(name.Value)
}

func literalText(node ast.Node) (text string, isText bool) {
	if number, ok := node.(*ast.IntegerNode); ok {
		return strconv.Itoa(number.Value), false
	}
	return node.(*ast.StringNode).Value, true
}

func isInteger(node ast.Node) bool {
	_, ok := node.(*ast.IntegerNode)
	return ok
}
