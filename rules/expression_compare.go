package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/rules/internal/fraction"
)

// equals compares two values of one type. If either is a name, letter case does not count.
func (d datum) equals(other datum) bool {
	switch {
	case d.items != nil && other.items != nil:
		return slices.EqualFunc(*d.items, *other.items, datum.equals)
	case d.isName || other.isName:
		return strings.EqualFold(d.text, other.text)
	default:
		return d.text == other.text && d.truth == other.truth && (d.number == other.number || d.number.Compare(other.number) == 0)
	}
}

func compareNumbers(a, b datum) int { return a.number.Compare(b.number) }

func compareStrings(a, b datum) int { return strings.Compare(inOneCase(a, b)) }

func (k *checker) equality(n *ast.BinaryNode, left, right *formula) *formula {
	if !k.canEqual(n, left, right) {
		return nil
	}
	first, second, want := left.evaluate, right.evaluate, n.Operator == "=="
	f := k.derive(n, boolClass, func(s *scope) datum { return datum{truth: first(s).equals(second(s)) == want} }, left, right)
	if want && left.class == wholeClass && right.class == wholeClass {
		return f.within(extentOfEquality(left.extent, right.extent))
	}
	return f
}

// canEqual refuses to compare two values that are never equal, for their types or for a literal's value.
func (k *checker) canEqual(n *ast.BinaryNode, a, b *formula) bool {
	if a.reads == readsNothing && b.reads != readsNothing && !k.checkQuotes(b, a) || b.reads == readsNothing && !k.checkQuotes(a, b) {
		return false
	}
	if _, agree := commonClass(a.class, b.class); !agree {
		k.mismatch(n, a, b)
		return false
	}
	if a.class != listClass {
		return k.checkLiteral(a, b) && k.checkLiteral(b, a)
	}
	if !a.isTuple || !b.isTuple {
		members := slices.Concat(a.members, b.members)
		isOdd := func(f *formula) bool {
			_, agree := commonClass(f.class, members[0].class)
			return !agree || f.class == listClass
		}
		if slices.ContainsFunc(members, isOdd) {
			k.refuse(n, "a list that is chosen or cut can be compared only if all its values have one type")
			return false
		}
		return true
	}
	if len(a.members) != len(b.members) {
		k.refuse(b.node, fmt.Sprintf("a list of %d values never equals one of %d", len(a.members), len(b.members)))
		return false
	}
	for i := range a.members {
		if !k.canEqual(n, a.members[i], b.members[i]) {
			return false
		}
	}
	return true
}

var orderings = map[string]func(order int) bool{
	"<":  func(order int) bool { return order < 0 },
	"<=": func(order int) bool { return order <= 0 },
	">":  func(order int) bool { return order > 0 },
	">=": func(order int) bool { return order >= 0 },
}

// ordering compiles a < b, and chains such as a < x <= b, in which x is worked out once.
func (k *checker) ordering(n *ast.BinaryNode) *formula {
	nodes, _ := operandsOf(n, isChain)
	links := make([]*ast.BinaryNode, len(nodes))
	operandNodes := []ast.Node{nodes[0].(*ast.BinaryNode).Left}
	for i, node := range nodes {
		links[i] = node.(*ast.BinaryNode)
		operandNodes = append(operandNodes, links[i].Right)
	}
	operands, sound := k.checkAll(operandNodes...)
	if !sound {
		return nil
	}
	tests := make([]func(int) bool, len(links))
	facts := make([]*formula, len(links))
	for i, link := range links {
		left, right := operands[i], operands[i+1]
		class, agree := commonClass(left.class, right.class)
		if !agree || class == boolClass || class == listClass {
			return k.mismatch(link, left, right)
		}
		if !k.checkOrder(left, right) || !k.checkOrder(right, left) {
			return nil
		}
		tests[i] = orderings[link.Operator]
		facts[i] = &formula{node: link, extent: extentOfOrdering(link.Operator, left, right)}
	}
	known, sound := k.extentOfAll(n, facts)
	if !sound {
		return nil
	}
	compare := compareNumbers
	if operands[0].class == stringClass {
		compare = compareStrings
	}
	return k.derive(n, boolClass, inOrder(evaluations(operands), compare, tests), operands...).within(known)
}

func inOrder(operands []evaluation, compare func(a, b datum) int, tests []func(order int) bool) evaluation {
	return func(s *scope) datum {
		left := operands[0](s)
		for i, holds := range tests {
			right := operands[i+1](s)
			if !holds(compare(left, right)) {
				return datum{}
			}
			left = right
		}
		return datum{truth: true}
	}
}

// membership compiles x in TABLE, x in 1..9 and x in [a, b].
func (k *checker) membership(n *ast.BinaryNode) *formula {
	if t := k.policy.tableAt(n.Right); t != nil {
		return k.hasRow(n, t)
	}
	if span, isBinary := n.Right.(*ast.BinaryNode); isBinary && span.Operator == ".." {
		return k.inRange(n, span)
	}
	operands, sound := k.checkAll(n.Left, n.Right)
	if !sound {
		return nil
	}
	subject, list := operands[0], operands[1]
	if list.class != listClass {
		return k.refuse(n, fmt.Sprintf("in takes a list, a range or a table, and this is a %v; find part of a string with contains", list.class))
	}
	for _, member := range list.members {
		sound = k.canEqual(n, subject, member) && sound
	}
	if !sound {
		return nil
	}
	return k.derive(n, boolClass, inList(subject, list), subject, list)
}

func inList(subject, list *formula) evaluation {
	const scanned = 8
	needle, haystack := subject.evaluate, list.evaluate
	if value, isLiteral := list.literal(); isLiteral && len(*value.items) > scanned && (subject.class == stringClass || subject.class == wholeClass) {
		set := newLiteralSet(*value.items)
		return func(s *scope) datum { return datum{truth: set.has(needle(s))} }
	}
	if !list.isTuple {
		return func(s *scope) datum {
			value := needle(s)
			return datum{truth: slices.ContainsFunc(*haystack(s).items, value.equals)}
		}
	}
	members := evaluations(list.members)
	return func(s *scope) datum {
		value, found := needle(s), false
		for _, member := range members {
			found = value.equals(member(s)) || found // every member is worked out, and any may fail
		}
		return datum{truth: found}
	}
}

// literalSet finds a string or a whole number in a long list.
type literalSet struct {
	numbers      map[int]bool
	texts, names map[string]bool
}

func newLiteralSet(items []datum) *literalSet {
	set := &literalSet{map[int]bool{}, map[string]bool{}, map[string]bool{}}
	for _, item := range items {
		if item.number == (fraction.Number{}) {
			set.texts[item.text] = true
			set.names[strings.ToUpper(item.text)] = true
		} else if n, isWhole := item.number.Int(); isWhole {
			set.numbers[n] = true
		}
	}
	return set
}

func (set *literalSet) has(d datum) bool {
	switch {
	case len(set.texts) == 0:
		return set.numbers[d.whole()]
	case d.isName:
		return set.names[strings.ToUpper(d.text)]
	default:
		return set.texts[d.text]
	}
}

// inRange compiles x in low..high, which holds both ends and the fractions between them.
func (k *checker) inRange(n, span *ast.BinaryNode) *formula {
	operands, sound := k.checkAll(n.Left, span.Left, span.Right)
	if !sound {
		return nil
	}
	subject := operands[0]
	for _, end := range operands[1:] {
		if end.reads != readsNothing || end.class != wholeClass {
			return k.refuse(span, "a range's ends must be plain whole numbers; with others, write low <= x <= high")
		}
	}
	if !subject.class.isNumber() {
		return k.refuse(n, fmt.Sprintf("a range holds numbers, and this is a %v; int(x) reads digits as a number", subject.class))
	}
	ends := interval{operands[1].evaluate(nil).whole(), operands[2].evaluate(nil).whole()}
	possible := subject.extent.numbers
	wraps := ends.low > ends.high
	goesRound := subject.extent.field != nil && subject.extent.field.clock && possible.has(ends.low) && possible.has(ends.high)
	switch {
	case wraps && !goesRound:
		return k.refuse(span, fmt.Sprintf("this range runs backwards, so nothing is in it; write %d..%d. Only call.hour and call.minute go round", ends.high, ends.low))
	case !wraps && possible.meet(ends).isEmpty():
		return k.refuse(span, fmt.Sprintf("%s is %s, so it is never in this range", subject.extent.subject(), possible.describe()))
	}
	number, low, high := subject.evaluate, fraction.Whole(ends.low), fraction.Whole(ends.high)
	f := k.derive(n, boolClass, func(s *scope) datum {
		value := number(s).number
		fromLow, toHigh := value.Compare(low) >= 0, value.Compare(high) <= 0
		return datum{truth: fromLow && toHigh || wraps && (fromLow || toHigh)}
	}, subject)
	if wraps {
		return f
	}
	return f.within(subject.extent.confinedTo(ends))
}
