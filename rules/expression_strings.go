package rules

import (
	"fmt"
	"math"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
)

const (
	maxJoinedSize  = 16 << 10
	maxPatternSize = 1100 // beyond what the pattern's own length accounts for
)

var errTooLong = fmt.Errorf("a string is longer than %d KiB", maxJoinedSize>>10)

// inOneCase returns two strings as they are to be compared: in capitals, if either is a name.
func inOneCase(a, b datum) (string, string) {
	if a.isName || b.isName {
		return strings.ToUpper(a.text), strings.ToUpper(b.text)
	}
	return a.text, b.text
}

func (k *checker) concatenate(n *ast.BinaryNode, left, right *formula) *formula {
	first, second := left.evaluate, right.evaluate
	known := unknownExtent
	known.isSignals = left.extent.isSignals && right.extent.isSignals
	known.mayBeName = left.extent.mayBeName || right.extent.mayBeName
	known.longest = saturatedSum(left.extent.longest, right.extent.longest)
	return k.derive(n, stringClass, func(s *scope) datum {
		a, b := first(s), second(s)
		if len(a.text)+len(b.text) > maxJoinedSize {
			return s.fail(errTooLong)
		}
		return datum{text: a.text + b.text, isName: a.isName || b.isName}
	}, left, right).within(known)
}

// searches are the operators that look for one string in another.
var searches = map[string]func(whole, part datum) bool{
	"startsWith": startsWith,
	"endsWith":   endsWith,
	"contains":   func(whole, part datum) bool { return strings.Contains(inOneCase(whole, part)) },
}

func startsWith(whole, part datum) bool {
	size := len(part.text)
	return size <= len(whole.text) && sameText(whole.text[:size], part.text, whole.isName || part.isName)
}

func endsWith(whole, part datum) bool {
	start := len(whole.text) - len(part.text)
	return start >= 0 && sameText(whole.text[start:], part.text, whole.isName || part.isName)
}

func sameText(a, b string, areNames bool) bool { return a == b || areNames && strings.EqualFold(a, b) }

func (k *checker) search(node ast.Node, operator string, whole, part *formula) *formula {
	finds := searches[operator]
	if !k.checkPart(whole, part, operator) {
		return nil
	}
	first, second := whole.evaluate, part.evaluate
	return k.derive(node, boolClass, func(s *scope) datum { return datum{truth: finds(first(s), second(s))} }, whole, part)
}

func (k *checker) match(n *ast.BinaryNode, subject, pattern *formula) *formula {
	written, isLiteral := pattern.literal()
	if !isLiteral {
		return k.refuse(n.Right, "the pattern after matches must be a plain string")
	}
	tree, err := syntax.Parse(written.text, syntax.Perl)
	switch {
	case err != nil:
		return k.refuse(n.Right, err.Error())
	case patternSize(tree) > maxPatternSize+4*len(written.text):
		return k.refuse(n.Right, fmt.Sprintf("with its repeats written out, this pattern has more than %d parts", maxPatternSize))
	case subject.extent.isSignals && !canMatchSignals(tree):
		return k.refuse(n.Right, fmt.Sprintf("%s is digits and nothing else, so it never matches this pattern%s", subject.extent.subject(), keyAdvice(written.text)))
	}
	forTexts, err := regexp.Compile(written.text)
	forNames := forTexts
	if err == nil && subject.extent.mayBeName {
		forNames, err = regexp.Compile("(?i)" + written.text)
	}
	if err != nil {
		return k.refuse(n.Right, err.Error())
	}
	if !k.checkChoices(subject, n.Right, "matches this pattern", func(choice datum) bool { return forNames.MatchString(choice.text) }) {
		return nil
	}
	text := subject.evaluate
	return k.derive(n, boolClass, func(s *scope) datum {
		value := text(s)
		if value.isName {
			return datum{truth: forNames.MatchString(value.text)}
		}
		return datum{truth: forTexts.MatchString(value.text)}
	}, subject)
}

// patternSize is near the size of a pattern's program, which is what compiling and matching it cost.
func patternSize(pattern *syntax.Regexp) int {
	size := len(pattern.Rune)
	if pattern.Op == syntax.OpCharClass {
		size /= 16
	}
	for _, part := range pattern.Sub {
		size += patternSize(part)
	}
	return max(size, 1) * max(pattern.Min, pattern.Max, 1)
}

// slice compiles x[from:to], which counts characters. A negative place counts from the end.
func (k *checker) slice(n *ast.SliceNode) *formula {
	whole := k.check(n.Node)
	from := k.sliceEnd(n, n.From, 0)
	to := k.sliceEnd(n, n.To, math.MaxInt)
	if whole == nil || from == nil || to == nil {
		return nil
	}
	if whole.class != stringClass && whole.class != listClass {
		return k.refuse(n, fmt.Sprintf("cannot slice %v; string(x) gives a number's digits", whole.class))
	}
	known := whole.extent.ofPart()
	if from.reads == readsNothing && to.reads == readsNothing {
		first, last := from.evaluate(nil).whole(), to.evaluate(nil).whole()
		longest := longestSlice(first, last)
		if longest <= 0 {
			return k.refuse(n, "this slice is always empty: it runs from its first place to before its second, and [3:6] takes three characters")
		}
		known.longest = min(known.longest, longest)
		known.date = whole.extent.date.cut(first, last)
	}
	value, start, end := whole.evaluate, from.evaluate, to.evaluate
	f := k.derive(n, whole.class, func(s *scope) datum { return value(s).cut(start(s).whole(), end(s).whole()) }, whole, from, to)
	f.members = whole.members
	return f.within(known)
}

func (k *checker) sliceEnd(n *ast.SliceNode, end ast.Node, leftOut int) *formula {
	if end == nil {
		return literalFormula(n, wholeClass, wholeDatum(leftOut))
	}
	f := k.check(end)
	switch {
	case f == nil:
		return nil
	case !f.class.isNumber():
		return k.refuse(end, fmt.Sprintf("a slice's places are numbers, and this is a %v", f.class))
	}
	return k.wholeNumber(f, "expression")
}

func longestSlice(from, to int) int {
	switch {
	case (from < 0) == (to < 0):
		return to - from
	case from < 0:
		return min(-max(from, -math.MaxInt), to)
	default:
		return math.MaxInt
	}
}

func (d datum) cut(from, to int) datum {
	if d.items != nil {
		start, end := slicePlaces(from, to, len(*d.items))
		return datum{items: new((*d.items)[start:end])}
	}
	length := utf8.RuneCountInString(d.text)
	start, end := slicePlaces(from, to, length)
	if length == len(d.text) {
		return datum{text: d.text[start:end], isName: d.isName}
	}
	return datum{text: string([]rune(d.text)[start:end]), isName: d.isName}
}

func slicePlaces(from, to, length int) (start, end int) {
	place := func(n int) int {
		if n < 0 {
			return max(n+length, 0)
		}
		return min(n, length)
	}
	return min(place(from), place(to)), place(to)
}
