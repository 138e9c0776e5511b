package rules

import (
	"fmt"

	"github.com/cordboard/cordboard/dsl"
)

// 212-555 is how an office code (NPA-NXX) is typed, and 900-976 is how a range is. Where a column could take
// either, such a value is read as an office code with a warning. It is refused if it looks like a range, with
// both halves in one hundred, unless the same table declaration has a value such as 619-330, which cannot be one.

// officeCodes are the doubtful values of one declaration.
type officeCodes struct {
	doubtful []dsl.Value
	proven   bool
}

// readOfficeCode reports whether the value is two groups of three digits that the type would take as one.
func (c *compiler) readOfficeCode(v dsl.Value, t *valueType) (Cell, bool) {
	couldBeEither := t.kind == digitsKind && len(v.Text) == len("NPA-NXX") && t.within(len("NPA")) && t.within(len("NPANXX"))
	if !couldBeEither || !officeCode.MatchString(v.Text) {
		return Cell{}, false
	}
	first, second := v.Text[:3], v.Text[4:]
	if first < second {
		c.officeCodes.doubtful = append(c.officeCodes.doubtful, v)
	} else {
		c.officeCodes.proven = true
	}
	return Cell{Text: first + second}, true
}

// judgeOfficeCodes ends a declaration. An allowance on its first line covers the warning.
func (c *compiler) judgeOfficeCodes(declared ...dsl.Pos) {
	codes := c.officeCodes
	c.officeCodes = officeCodes{}
	for i, v := range codes.doubtful {
		first, second := v.Text[:3], v.Text[4:]
		advice := fmt.Sprintf("write %[1]s%[2]s, or %[1]s..%[2]s where a range can stand", first, second)
		switch {
		case first[0] == second[0] && !codes.proven:
			c.Report(v.Pos, "value", fmt.Sprintf("%q could be one string of digits or a range; %s", v.Text, advice))
		case i == 0 || !codes.proven:
			message := fmt.Sprintf("%q is read as one string of digits, and not as a range; %s", v.Text, advice)
			c.policy.doubts = append(c.policy.doubts, doubt{"ambiguous-digits", message, append([]dsl.Pos{v.Pos}, declared...)})
		}
	}
}
