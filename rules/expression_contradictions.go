package rules

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/dsl"
)

// Parts of a condition that can each hold may still exclude each other. That is only a warning, and it is
// given only with proof.

// mostCompared bounds the parts, and the values in one, that are compared with each other.
const mostCompared = 32

// contradiction names a field on which the parts of a condition cannot agree, or returns nil.
func contradiction(parts []*formula, nodes []ast.Node) *field {
	if len(parts) < 2 || len(parts) > mostCompared {
		return nil
	}
	tests := map[*field][]evaluation{}
	shapes := map[*field][][]stringShape{}
	for i, node := range nodes {
		if f := onlyField(node); f != nil {
			tests[f] = append(tests[f], parts[i].evaluate)
		}
		f, either := shapesOf(node)
		if f == nil {
			continue
		}
		excludes := func(earlier []stringShape) bool { return !anyAgree(earlier, either) }
		if slices.ContainsFunc(shapes[f], excludes) {
			return f
		}
		shapes[f] = append(shapes[f], either)
	}
	for _, f := range fields {
		if len(tests[f]) > 1 && !f.somePasses(firstThatIs(false, tests[f])) {
			return f
		}
	}
	return nil
}

// onlyField returns the field that a condition compares with literals, if it reads nothing else.
func onlyField(node ast.Node) *field {
	switch n := node.(type) {
	case *ast.UnaryNode:
		return onlyField(n.Node)
	case *ast.BinaryNode:
		switch {
		case isPlainValue(n.Right):
			return fieldAt(n.Left)
		case isPlainValue(n.Left):
			return fieldAt(n.Right)
		case !isConjunction(n) && !isDisjunction(n) && !isChain(n):
			return nil
		}
		if f := onlyField(n.Left); f != nil && f == onlyField(n.Right) {
			return f
		}
		return nil
	default:
		return fieldAt(node)
	}
}

func isPlainValue(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.IntegerNode, *ast.StringNode, *ast.BoolNode:
		return true
	case *ast.ArrayNode:
		return !slices.ContainsFunc(n.Nodes, func(member ast.Node) bool { return !isPlainValue(member) })
	case *ast.BinaryNode:
		return n.Operator == ".."
	default:
		return false
	}
}

// somePasses tries every value of a field that has few. It is true of any other field.
func (f *field) somePasses(test evaluation) bool {
	const mostTried = 257
	var tried interval
	s := scope{call: &Call{}}
	var set func(n int)
	switch numbers := hullOf(f.values.bounds); {
	case f.clock && f != dateField:
		// Sixty steps pass through every weekday, hour and minute.
		tried = interval{0, 59}
		set = func(n int) { s.clock = time.Date(2000, time.January, n, n%24, n, 0, 0, time.UTC) }
	case f.values.kind == boolKind:
		tried = interval{0, 1}
		set = func(n int) { *s.call = Call{Translated: n > 0, Restricted: n > 0, Emergency: n > 0} }
	case f.number != nil && numbers.high-numbers.low < mostTried:
		tried = numbers
		set = func(n int) { *f.number(s.call) = n }
	default:
		return true
	}
	for n := tried.low; n <= tried.high; n++ {
		set(n)
		if test(&s).truth {
			return true
		}
	}
	return false
}

// stringShape is what a condition demands of a string: a length, a text at some place, and an end.
type stringShape struct {
	lengths interval
	place   int
	text    string
	suffix  string
}

func atLeast(length int) interval { return interval{length, math.MaxInt} }

func (a stringShape) agrees(b stringShape) bool {
	if a.place > b.place {
		a, b = b, a
	}
	overlap := a.text[min(b.place-a.place, len(a.text)):]
	textsAgree := strings.HasPrefix(overlap, b.text) || strings.HasPrefix(b.text, overlap)
	endsAgree := strings.HasSuffix(a.suffix, b.suffix) || strings.HasSuffix(b.suffix, a.suffix)
	return textsAgree && endsAgree && !a.lengths.meet(b.lengths).isEmpty()
}

func anyAgree(these, those []stringShape) bool {
	return slices.ContainsFunc(these, func(a stringShape) bool { return slices.ContainsFunc(those, a.agrees) })
}

// shapesOf returns a field of digits, or the date, that must have one of some shapes for a condition to hold.
func shapesOf(node ast.Node) (f *field, either []stringShape) {
	n, isBinary := node.(*ast.BinaryNode)
	if !isBinary {
		return nil, nil
	}
	subject, literals := n.Left, []ast.Node{n.Right}
	if list, isList := n.Right.(*ast.ArrayNode); isList && n.Operator == "in" {
		literals = list.Nodes
	}
	if len(literals) > mostCompared {
		return nil, nil
	}
	for _, literal := range literals {
		var shape stringShape
		f, shape = shapeOf(subject, n.Operator, literal)
		if f == nil || f.values.kind != digitsKind && f != dateField {
			return nil, nil
		}
		either = append(either, shape)
	}
	return f, either
}

func shapeOf(subject ast.Node, operator string, literal ast.Node) (*field, stringShape) {
	isEquality := operator == "==" || operator == "in"
	if call, isCall := subject.(*ast.BuiltinNode); isCall && call.Name == "len" && isInteger(literal) {
		n := literal.(*ast.IntegerNode).Value
		lengths, isBound := numbersThatAre(operator, n)
		if isEquality {
			lengths, isBound = interval{n, n}, true
		}
		if !isBound {
			return nil, stringShape{}
		}
		return fieldAt(call.Arguments[0]), stringShape{lengths: lengths}
	}
	written, isText := literal.(*ast.StringNode)
	if !isText || written.Value == "" {
		return nil, stringShape{}
	}
	text := written.Value
	switch slice, isSlice := subject.(*ast.SliceNode); {
	case isSlice && isEquality:
		return shapeOfSlice(slice, text)
	case isEquality:
		return fieldAt(subject), stringShape{lengths: interval{len(text), len(text)}, text: text, suffix: text}
	case operator == "startsWith":
		return fieldAt(subject), stringShape{lengths: atLeast(len(text)), text: text}
	case operator == "endsWith":
		return fieldAt(subject), stringShape{lengths: atLeast(len(text)), suffix: text}
	default:
		return nil, stringShape{}
	}
}

func shapeOfSlice(slice *ast.SliceNode, text string) (*field, stringShape) {
	shape := stringShape{lengths: atLeast(len(text))}
	switch from, isPlace := slice.From.(*ast.IntegerNode); {
	case slice.From == nil:
		shape.text = text
	case isPlace:
		shape = stringShape{lengths: atLeast(saturatedSum(from.Value, len(text))), place: from.Value, text: text}
	case slice.To == nil:
		shape.suffix = text
	}
	return fieldAt(slice.Node), shape
}

func (r *Rule) contradictionOn(f *field) doubt {
	message := fmt.Sprintf("%v can never match: its conditions on call.%s contradict each other", r, f.name)
	return doubt{"unreachable-rule", message, []dsl.Pos{r.Pos}}
}
