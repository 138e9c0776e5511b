package rules

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/rules/internal/fraction"
)

// extent is what is known of the values that a formula can give. It comes from types and literals, and never
// from what a table holds today. It may admit values that never occur, but it leaves out none that do.
type extent struct {
	// If the formula only reads a field, a cell or a parameter, these say which, and how that is declared.
	name     string
	field    *field
	declared *valueType

	numbers interval // of a whole number

	longest   int // of a string, in characters
	isSignals bool
	mayBeName bool
	spelt     func(string) string // upper or lower, if the string is their result
	date      datePart

	never        string // why a condition cannot hold, if it cannot
	confinements []confinement
}

// confinement says that a condition holds only if a field of the call lies within some numbers.
type confinement struct {
	field   *field
	numbers interval
}

var (
	everyNumber   = interval{math.MinInt, math.MaxInt}
	unknownExtent = extent{numbers: everyNumber, longest: math.MaxInt}
)

func (i interval) has(n int) bool { return i.low <= n && n <= i.high }

func (i interval) isEmpty() bool { return i.low > i.high }

func (i interval) meet(other interval) interval {
	return interval{max(i.low, other.low), min(i.high, other.high)}
}

func (i interval) hull(other interval) interval {
	return interval{min(i.low, other.low), max(i.high, other.high)}
}

func (i interval) describe() string {
	switch {
	case i.high == math.MaxInt:
		return fmt.Sprintf("at least %d", i.low)
	case i.low == math.MinInt:
		return fmt.Sprintf("at most %d", i.high)
	default:
		return fmt.Sprintf("%d to %d", i.low, i.high)
	}
}

func hullOf(intervals []interval) interval {
	if len(intervals) == 0 {
		return everyNumber
	}
	all := intervals[0]
	for _, i := range intervals {
		all = all.hull(i)
	}
	return all
}

func saturatedSum(a, b int) int {
	if sum, fits := fraction.Add(a, b); fits {
		return sum
	}
	return math.MaxInt
}

// isName reports whether the letter case of a kind's values does not count.
func (k kind) isName() bool {
	return k == nameKind || k == enumKind || k == trunkKind || k == routesKind
}

func (e extent) subject() string { return cmp.Or(e.name, "this value") }

func extentOfType(name string, t *valueType) extent {
	e := unknownExtent
	e.name = name
	e.declared = t
	e.mayBeName = t.kind.isName()
	e.isSignals = t.kind == digitsKind || t.kind == keysKind
	if t.kind == intKind || t.kind == durationKind {
		e.numbers = hullOf(t.bounds)
	}
	return e
}

func extentOfField(f *field) extent {
	e := extentOfType("call."+f.name, &f.values)
	e.field = f
	if f == dateField {
		e.date = wholeDate
	}
	return e
}

func extentOfLiteral(class valueClass, value datum) extent {
	e := unknownExtent
	switch class {
	case wholeClass:
		e.numbers = interval{value.whole(), value.whole()}
	case stringClass:
		e.longest = utf8.RuneCountInString(value.text)
		e.isSignals = isSignals(value.text)
	default:
	}
	return e
}

// or is the extent of a value that has one extent or the other.
func (e extent) or(other extent) extent {
	either := unknownExtent
	if e.declared == other.declared {
		either.name = e.name
		either.declared = e.declared
	}
	either.numbers = e.numbers.hull(other.numbers)
	either.longest = max(e.longest, other.longest)
	either.isSignals = e.isSignals && other.isSignals
	either.mayBeName = e.mayBeName || other.mayBeName
	if e.declared == nil {
		either.name = ""
	}
	return either
}

// ofPart is the extent of a part of a string.
func (e extent) ofPart() extent {
	part := unknownExtent
	part.longest = e.longest
	part.isSignals = e.isSignals
	part.mayBeName = e.mayBeName
	part.spelt = e.spelt
	return part
}

// inCase is the extent of a string in capitals or in small letters.
func (e extent) inCase(spelt func(string) string) extent {
	if e.declared != nil && e.declared.kind.isName() {
		return e
	}
	changed := e.ofPart()
	changed.isSignals = e.isSignals && isSignals(spelt("A"))
	changed.spelt = spelt
	return changed
}

func extentOfArithmetic(symbol string, left, right interval) extent {
	e := unknownExtent
	if symbol == "%" {
		if right.low > 0 {
			e.numbers = interval{1 - right.high, right.high - 1}.meet(left.hull(interval{0, 0}))
		}
		return e
	}
	var corners []interval
	for _, a := range []int{left.low, left.high} {
		for _, b := range []int{right.low, right.high} {
			corner, fits := arithmetic[symbol].whole(a, b)
			if !fits || left == everyNumber || right == everyNumber || left.high == math.MaxInt || right.high == math.MaxInt {
				return e
			}
			corners = append(corners, interval{corner, corner})
		}
	}
	e.numbers = hullOf(corners)
	return e
}

// confinedTo is the extent of the condition that a whole number lies within some numbers.
func (e extent) confinedTo(numbers interval) extent {
	condition := unknownExtent
	switch {
	case e.numbers.meet(numbers).isEmpty():
		condition.never = fmt.Sprintf("%s is %s", e.subject(), e.numbers.describe())
	case e.field != nil:
		condition.confinements = []confinement{{e.field, numbers}}
	}
	return condition
}

// extentOfEquality leaves the indexed fields alone: their terms are compared when the policy is linted.
func extentOfEquality(a, b extent) extent {
	if a.field == nil {
		a, b = b, a
	}
	if a.field == nil || a.field.indexable() || b.numbers.low != b.numbers.high {
		return unknownExtent
	}
	return a.confinedTo(b.numbers)
}

var mirroredOrderings = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<="}

func extentOfOrdering(operator string, left, right *formula) extent {
	if left.reads == readsNothing {
		left, right = right, left
		operator = mirroredOrderings[operator]
	}
	if left.class != wholeClass || right.class != wholeClass || left.reads == readsNothing || right.reads != readsNothing {
		return unknownExtent
	}
	numbers, _ := numbersThatAre(operator, right.extent.numbers.low)
	return left.extent.confinedTo(numbers)
}

// numbersThatAre returns those that stand in an order to a bound, if the operator is an ordering.
func numbersThatAre(operator string, bound int) (numbers interval, isOrdering bool) {
	numbers = everyNumber
	switch operator {
	case "<":
		numbers.high = max(bound, math.MinInt+1) - 1
	case "<=":
		numbers.high = bound
	case ">":
		numbers.low = saturatedSum(bound, 1)
	case ">=":
		numbers.low = bound
	default:
		return numbers, false
	}
	return numbers, true
}

// extentOfAll is the extent of conditions that must all hold. It refuses those that contradict each other.
func (k *checker) extentOfAll(node ast.Node, parts []*formula) (all extent, sound bool) {
	all = unknownExtent
	for _, part := range parts {
		all.never = cmp.Or(all.never, part.extent.never)
		for _, c := range part.extent.confinements {
			i := slices.IndexFunc(all.confinements, func(earlier confinement) bool { return earlier.field == c.field })
			if i < 0 {
				all.confinements = append(all.confinements, c)
				continue
			}
			earlier := &all.confinements[i].numbers
			if earlier.meet(c.numbers).isEmpty() {
				k.refuse(node, fmt.Sprintf("call.%s is never both %s and %s; join the two with || if either will do",
					c.field.name, earlier.describe(), c.numbers.describe()))
				return all, false
			}
			*earlier = earlier.meet(c.numbers)
		}
	}
	return all, true
}
