package rules

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"

	"github.com/cordboard/cordboard/rules/internal/fraction"
)

// builtins are the functions of expr that neither loop nor read the clock.
var builtins = sortedKeys(builtinUsages)

var builtinUsages = map[string]string{
	"abs": "a number", "int": "a number or a string", "len": "a string", "string": "a number, a bool or a string",
	"max": "numbers", "min": "numbers", "lower": "a string", "upper": "a string",
	"hasPrefix": "two strings", "hasSuffix": "two strings", "trimPrefix": "two strings", "trimSuffix": "two strings",
}

// The string is not shown, because it may be a card number or a PIN that was mistyped.
var errNotDigits = errors.New("int was given a string that is not a whole number")

func (k *checker) function(n *ast.BuiltinNode) *formula {
	usage, known := builtinUsages[n.Name]
	if !known {
		return k.refuse(n, fmt.Sprintf("%s is not available: an expression cannot loop or read the clock; use %s", n.Name, strings.Join(builtins, ", ")))
	}
	arguments, sound := k.checkAll(n.Arguments...)
	if !sound {
		return nil
	}
	var f *formula
	fits := false
	switch {
	case n.Name == "min" || n.Name == "max":
		f, fits = k.extreme(n, arguments)
	case len(arguments) == 1 && arguments[0].class == stringClass:
		f, fits = k.functionOfString(n, arguments[0])
	case len(arguments) == 1:
		f, fits = k.functionOfOther(n, arguments[0])
	case len(arguments) == 2 && arguments[0].class == stringClass && arguments[1].class == stringClass:
		f, fits = k.functionOfStrings(n, arguments[0], arguments[1])
	}
	if !fits {
		return k.refuse(n, fmt.Sprintf("%s takes %s", n.Name, usage))
	}
	return f
}

// apply makes a formula that is a function of one other.
func (k *checker) apply(node ast.Node, class valueClass, argument *formula, function func(*scope, datum) datum) *formula {
	value := argument.evaluate
	return k.derive(node, class, func(s *scope) datum { return function(s, value(s)) }, argument)
}

func (k *checker) functionOfString(n *ast.BuiltinNode, text *formula) (f *formula, fits bool) {
	respelt := func(change func(string) string) *formula {
		return k.apply(n, stringClass, text, func(_ *scope, d datum) datum { return datum{text: change(d.text), isName: d.isName} })
	}
	switch n.Name {
	case "len":
		known := unknownExtent
		known.numbers = interval{0, text.extent.longest}
		return k.apply(n, wholeClass, text, func(_ *scope, d datum) datum { return wholeDatum(utf8.RuneCountInString(d.text)) }).within(known), true
	case "int":
		return k.apply(n, wholeClass, text, parseWhole), true
	case "string":
		return respelt(func(same string) string { return same }).within(text.extent), true
	case "upper":
		return respelt(strings.ToUpper).within(text.extent.inCase(strings.ToUpper)), true
	case "lower":
		return respelt(strings.ToLower).within(text.extent.inCase(strings.ToLower)), true
	case "trimPrefix", "trimSuffix":
		return k.functionOfStrings(n, text, nil)
	default:
		return nil, false
	}
}

func parseWhole(s *scope, d datum) datum {
	n, err := strconv.Atoi(d.text)
	if err != nil {
		return s.fail(errNotDigits)
	}
	return wholeDatum(n)
}

func (k *checker) functionOfOther(n *ast.BuiltinNode, argument *formula) (f *formula, fits bool) {
	switch class := argument.class; {
	case n.Name == "len" && class == listClass:
		return k.apply(n, wholeClass, argument, func(_ *scope, d datum) datum { return wholeDatum(len(*d.items)) }), true
	case n.Name == "string" && class == boolClass:
		return k.apply(n, stringClass, argument, func(_ *scope, d datum) datum { return datum{text: strconv.FormatBool(d.truth)} }), true
	case !class.isNumber():
		return nil, false
	case n.Name == "string":
		return k.apply(n, stringClass, argument, func(_ *scope, d datum) datum { return datum{text: d.number.String()} }), true
	case n.Name == "int":
		return k.apply(n, wholeClass, argument, truncate), true
	case n.Name == "abs" && class == wholeClass:
		known := unknownExtent
		known.numbers.low = 0
		return k.apply(n, class, argument, absoluteWhole).within(known), true
	case n.Name == "abs":
		return k.apply(n, class, argument, absolute), true
	default:
		return nil, false
	}
}

func truncate(s *scope, d datum) datum {
	n, fits := d.number.Truncate()
	if !fits {
		return s.fail(errOverflow)
	}
	return wholeDatum(n)
}

func absoluteWhole(s *scope, d datum) datum {
	if d.whole() == math.MinInt {
		return s.fail(errOverflow)
	}
	return absolute(s, d)
}

func absolute(_ *scope, d datum) datum {
	zero := fraction.Whole(0)
	if d.number.Compare(zero) < 0 {
		return datum{number: zero.Minus(d.number)}
	}
	return datum{number: d.number}
}

// functionOfStrings compiles those that look for a part. Without one, a blank is trimmed.
func (k *checker) functionOfStrings(n *ast.BuiltinNode, whole, part *formula) (f *formula, fits bool) {
	var trim func(text, affix datum) string
	switch n.Name {
	case "hasPrefix":
		return k.search(n, "startsWith", whole, part), true
	case "hasSuffix":
		return k.search(n, "endsWith", whole, part), true
	case "trimPrefix":
		trim = withoutPrefix
	case "trimSuffix":
		trim = withoutSuffix
	default:
		return nil, false
	}
	if part == nil {
		part = literalFormula(n, stringClass, datum{text: " "})
	}
	first, second := whole.evaluate, part.evaluate
	return k.derive(n, stringClass, func(s *scope) datum {
		text := first(s)
		return datum{text: trim(text, second(s)), isName: text.isName}
	}, whole, part).within(whole.extent.ofPart()), true
}

func withoutPrefix(text, prefix datum) string {
	if startsWith(text, prefix) {
		return text.text[len(prefix.text):]
	}
	return text.text
}

func withoutSuffix(text, suffix datum) string {
	if endsWith(text, suffix) {
		return text.text[:len(text.text)-len(suffix.text)]
	}
	return text.text
}

// extreme compiles min and max. A list among the arguments stands for its members.
func (k *checker) extreme(n *ast.BuiltinNode, arguments []*formula) (f *formula, fits bool) {
	numbers := spread(nil, arguments)
	if len(numbers) == 0 {
		return nil, false
	}
	class := numbers[0].class
	for _, number := range numbers {
		if !number.class.isNumber() {
			return nil, false
		}
		class, _ = commonClass(class, number.class)
	}
	better := 1
	if n.Name == "min" {
		better = -1
	}
	candidates := evaluations(numbers)
	return k.derive(n, class, func(s *scope) datum {
		best := candidates[0](s).number
		for _, candidate := range candidates[1:] {
			if number := candidate(s).number; number.Compare(best) == better {
				best = number
			}
		}
		return datum{number: best}
	}, numbers...), true
}

func spread(dst, formulas []*formula) []*formula {
	for _, f := range formulas {
		if f.isTuple {
			dst = spread(dst, f.members)
		} else {
			dst = append(dst, f)
		}
	}
	return dst
}
