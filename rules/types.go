package rules

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cordboard/cordboard/dsl"
)

type kind uint8

const (
	digitsKind kind = iota
	intKind
	boolKind
	enumKind
	nameKind
	textKind
	durationKind
	trunkKind
	refKind
	routesKind
	keysKind
)

var kindNames = []string{"digits", "int", "bool", "enum", "name", "text", "duration", "trunk", "ref", "routes", "keys"}

const (
	maxDigits   = 32
	maxTextSize = 1024
)

// valueType is the type of a column, a parameter or a setting.
type valueType struct {
	kind      kind
	bounds    []interval // of a number, a duration in milliseconds, or a count of digits
	choices   []string
	positions map[string]int // of a schema's choices, which may be many
	target    dsl.Value      // the table that a ref names
}

type interval struct{ low, high int }

var widestInterval = interval{math.MinInt32, math.MaxInt}

func digitsType(low, high int) valueType {
	return valueType{kind: digitsKind, bounds: []interval{{low, high}}}
}

func intType(low, high int) valueType {
	return valueType{kind: intKind, bounds: []interval{{low, high}}}
}

func durationType(low, high time.Duration) valueType {
	return valueType{kind: durationKind, bounds: []interval{{int(low.Milliseconds()), int(high.Milliseconds())}}}
}

func enumType(choices ...string) valueType { return valueType{kind: enumKind, choices: choices} }

// Cell is a checked value. Which fields count depends on its type.
type Cell struct {
	// Text is the canonical spelling. It is empty where an optional value was left out.
	Text string
	// Int is a number, an enum's position, 1 for Y, or a duration in milliseconds.
	Int    int
	Target Row        // what a ref names
	Routes *RouteList // of a routes column
}

// Bool is the value of a bool.
func (c *Cell) Bool() bool { return c.Int != 0 }

// Duration is the value of a duration.
func (c *Cell) Duration() time.Duration { return time.Duration(c.Int) * time.Millisecond }

var namePattern = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_-]{0,63}$`)

// parse checks text against the type. References are only spelt here, and resolved later.
func (t *valueType) parse(text string) (Cell, error) {
	switch t.kind {
	case digitsKind:
		return t.parseDigits(text)
	case keysKind:
		return parseKeys(text)
	case intKind, durationKind:
		n, err := t.kind.number(text)
		if err == nil && !t.within(n) {
			err = fmt.Errorf("%s is out of range; use %s", text, t.describeBounds())
		}
		return Cell{Text: t.kind.format(n), Int: n}, err
	case boolKind:
		i := slices.Index([]string{"N", "Y", "NO", "YES", "FALSE", "TRUE"}, strings.ToUpper(text))
		if i < 0 {
			return Cell{}, fmt.Errorf("%q is not Y or N", text)
		}
		return Cell{Text: "NY"[i%2:][:1], Int: i % 2}, nil
	case enumKind:
		i, indexed := t.positions[strings.ToUpper(text)]
		if !indexed {
			i = slices.IndexFunc(t.choices, func(choice string) bool { return strings.EqualFold(choice, text) })
		}
		if i < 0 {
			return Cell{}, fmt.Errorf("%q is not one of %s", text, strings.Join(t.choices, ", "))
		}
		return Cell{Text: t.choices[i], Int: i}, nil
	case nameKind, trunkKind:
		if !namePattern.MatchString(text) {
			return Cell{}, fmt.Errorf("%q is not a name: use up to 64 letters, digits, _ and -", text)
		}
		return Cell{Text: strings.ToUpper(text)}, nil
	default:
		if len(text) > maxTextSize {
			return Cell{}, fmt.Errorf("this value is longer than %d octets", maxTextSize)
		}
		return Cell{Text: text}, nil
	}
}

var keypad = strings.NewReplacer("*", "B", "#", "C")

// parseKeys reads what can be dialled, and spells * and # as the signals B and C.
func parseKeys(text string) (Cell, error) {
	if signals := keypad.Replace(text); text != "" && len(text) <= maxDigits && isSignals(signals) {
		return Cell{Text: signals}, nil
	}
	return anyDigits.parseDigits(text)
}

func (t *valueType) parseDigits(text string) (Cell, error) {
	digits, err := dsl.Digits(text)
	if err != nil {
		if joined, isOnlyReading := t.joinGroups(text); isOnlyReading {
			return Cell{Text: joined}, nil
		}
		return Cell{}, err
	}
	if t.within(len(digits)) {
		return Cell{Text: digits}, nil
	}
	const longestCode = 4
	hint := ""
	if low := t.bounds[0].low; len(digits) < low && low <= longestCode && low == t.bounds[0].high {
		hint = fmt.Sprintf("; if a spreadsheet dropped a leading zero, write %0*s and format the column as text", low, digits)
	}
	return Cell{}, fmt.Errorf("%s has %d digits, and needs %s%s", text, len(digits), t.describeBounds(), hint)
}

func (t *valueType) within(n int) bool {
	for _, b := range t.bounds {
		if b.low <= n && n <= b.high {
			return true
		}
	}
	return false
}

func (t *valueType) describeBounds() string {
	parts := make([]string, len(t.bounds))
	for i, b := range t.bounds {
		parts[i] = t.kind.format(b.low)
		if b.high != b.low {
			parts[i] += " to " + t.kind.format(b.high)
		}
	}
	return strings.Join(parts, " or ")
}

// number reads a whole number, always as decimal, or a duration in milliseconds.
func (k kind) number(text string) (int, error) {
	if k == durationKind {
		d, err := time.ParseDuration(strings.ToLower(text))
		if err != nil {
			return 0, fmt.Errorf("%q is not a duration, such as 500ms, 15s or 3m", text)
		}
		return int(d.Milliseconds()), nil
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	return n, nil
}

func (k kind) format(n int) string {
	if k == durationKind {
		return (time.Duration(n) * time.Millisecond).String()
	}
	return strconv.Itoa(n)
}

// interval reads N or N..M.
func (k kind) interval(text string) (interval, error) {
	first, last, isRange := strings.Cut(text, "..")
	if !isRange {
		last = first
	}
	low, lowErr := k.number(first)
	high, highErr := k.number(last)
	switch {
	case lowErr != nil || highErr != nil:
		return interval{}, fmt.Errorf("%q is not a value or a range, such as %s..%s", text, k.format(1000), k.format(2000))
	case low > high:
		return interval{}, errors.New("this range runs backwards")
	}
	return interval{low, high}, nil
}

// declareType reads a type as a schema writes it.
func (c *compiler) declareType(name dsl.Word, arguments []dsl.Value) valueType {
	position := slices.Index(kindNames, name.Lower())
	if position < 0 {
		c.Unknown(name.Value, "type", kindNames)
		return valueType{kind: textKind}
	}
	t := valueType{kind: kind(position)}
	switch {
	case t.kind == digitsKind || t.kind == intKind || t.kind == durationKind:
		t.bounds = c.declareBounds(t.kind, arguments)
	case t.kind == enumKind && len(arguments) > 0:
		for _, choice := range arguments {
			t.choices = append(t.choices, choice.Upper())
		}
		t.positions = map[string]int{}
		for i, choice := range slices.Backward(t.choices) {
			t.positions[choice] = i
		}
	case t.kind == refKind && len(arguments) == 1:
		t.target = arguments[0]
	case t.kind == enumKind || t.kind == refKind || len(arguments) > 0:
		c.Report(name.Pos, "schema", "enum takes its choices, ref takes one table, and only digits, int and duration take ranges")
		t.kind = textKind
	}
	return t
}

func (c *compiler) declareBounds(k kind, arguments []dsl.Value) []interval {
	widest := widestInterval
	if k == digitsKind {
		widest = interval{1, maxDigits}
	}
	var bounds []interval
	for _, argument := range arguments {
		b, err := k.interval(argument.Text)
		if err == nil && (b.low < widest.low || b.high > widest.high) {
			err = fmt.Errorf("the range must lie within %d..%d", widest.low, widest.high)
		}
		if err != nil {
			c.Report(argument.Pos, "schema", err.Error())
			continue
		}
		bounds = append(bounds, b)
	}
	if len(bounds) == 0 {
		return []interval{widest}
	}
	return bounds
}

// value checks what the author wrote for a column, parameter or setting.
func (c *compiler) value(v dsl.Value, t *valueType, what string) (Cell, bool) {
	cell, isOfficeCode := c.readOfficeCode(v, t)
	var err error
	if !isOfficeCode {
		cell, err = t.parse(v.Text)
	}
	if v.Form == dsl.Listed && t.kind != routesKind {
		err = errors.New("only a route list stands in brackets; put text in quotes")
	}
	if t.kind == keysKind && c.endsAtComment(v) {
		err = errors.New("the # after it could be a key, or begin a comment; put the keys in quotes, or a blank before the #")
	}
	if err != nil {
		c.Suggest(v.Pos, "value", fmt.Sprintf("%s: %v", what, err), dsl.Nearest(v.Text, t.choices))
	}
	return cell, err == nil
}

// endsAtComment reports whether a # that could be a key touches the end of a bare value. One that a letter
// follows can only begin a comment.
func (c *compiler) endsAtComment(v dsl.Value) bool {
	file := c.Files[v.Pos.File]
	if file == nil || v.Form != dsl.Bare {
		return false
	}
	comment, touches := strings.CutPrefix(file.Text[min(v.Pos.Offset, len(file.Text)):], v.Text+"#")
	first, _ := utf8.DecodeRuneInString(comment)
	return touches && !unicode.IsLetter(first)
}
