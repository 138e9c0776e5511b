package rules

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// 212-555 is how an office code (NPA-NXX) is typed, and 900-976 is how a range is. Where a column could take
// either, such a value is read as an office code with a warning. It is refused if it looks like a range, with
// one first digit in both halves, unless the same table declaration has a value such as 619-330, which cannot
// be one. The same goes for the halves of an authorization code, and for a card's line number and PIN.

// officeCodes are the doubtful values of one declaration.
type officeCodes struct {
	doubtful []halves
	proven   bool
}

// halves is a value that ends with two groups of as many digits.
type halves struct {
	dsl.Value
	lead, first, second string
}

var (
	officeCode = regexp.MustCompile(`^\d{3}[- ]\d{3}$`)
	twoFours   = regexp.MustCompile(`^(?:\d{3}-\d{3}-)?\d{4}-\d{4}$|^\d{4} \d{4}$`)
)

func cutHalves(v dsl.Value) (_ halves, found bool) {
	const shortest = len("NPA-NXX")
	mayBeCut := len(v.Text) >= shortest && !dsl.IsDigits(v.Text)
	if !mayBeCut || !officeCode.MatchString(v.Text) && !twoFours.MatchString(v.Text) {
		return halves{}, false
	}
	groups := dsl.DigitGroups(v.Text)
	lead := len(groups) - 2
	return halves{v, strings.Join(groups[:lead], ""), groups[lead], groups[lead+1]}, true
}

func (h halves) joined() string { return h.lead + h.first + h.second }

// readOfficeCode reports whether the value has two halves, and the type would take both one and the whole.
func (c *compiler) readOfficeCode(v dsl.Value, t *valueType) (Cell, bool) {
	if t.kind == keysKind {
		t = &anyDigits
	}
	if t.kind != digitsKind {
		return Cell{}, false
	}
	h, found := cutHalves(v)
	if !found || !t.within(len(h.lead+h.first)) || !t.within(len(h.joined())) {
		return Cell{}, false
	}
	if h.first < h.second {
		c.officeCodes.doubtful = append(c.officeCodes.doubtful, h)
	} else {
		c.officeCodes.proven = true
	}
	return Cell{Text: h.joined()}, true
}

// readRangeEnd reads a cell of a range key whose row gives both ends, so that neither can be a range.
func (l *loader) readRangeEnd(cells []dsl.Value, key int, value dsl.Value) (digits string, isEnd bool) {
	col := &l.table.columns[key]
	isEnd = col.role == toRole
	if col.role == fromRole {
		_, isEnd = l.given(cells, key+1)
	}
	if !isEnd {
		return "", false
	}
	h, found := cutHalves(value)
	if !found || !col.within(len(h.joined())) {
		return "", false
	}
	return h.joined(), true
}

// judgeOfficeCodes ends a declaration. An allowance on its first line covers the warning.
func (c *compiler) judgeOfficeCodes(declared ...dsl.Pos) {
	codes := c.officeCodes
	c.officeCodes = officeCodes{}
	for i, h := range codes.doubtful {
		advice := fmt.Sprintf("write %s, or %s..%s where a range can stand", h.joined(), h.lead+h.first, h.lead+h.second)
		switch {
		case h.first[0] == h.second[0] && !codes.proven:
			c.Report(h.Pos, "value", fmt.Sprintf("%q could be one string of digits or a range; %s", h.Text, advice))
		case i == 0 || !codes.proven:
			message := fmt.Sprintf("%q is read as one string of digits, and not as a range; %s", h.Text, advice)
			c.policy.doubts = append(c.policy.doubts, doubt{"ambiguous-digits", message, append([]dsl.Pos{h.Pos}, declared...)})
		}
	}
}

// joinGroups reads groups of digits as one string, if the type's lengths admit no other reading: it takes
// them all, and no fewer.
func (t *valueType) joinGroups(text string) (digits string, isOnlyReading bool) {
	const longestText = 4 * maxDigits
	if len(text) > longestText {
		return "", false
	}
	for _, group := range dsl.DigitGroups(text) {
		if t.within(len(digits)) {
			return "", false
		}
		digits += group
	}
	return digits, t.within(len(digits))
}
