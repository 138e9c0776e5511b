package rules

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules/internal/keyindex"
)

// Limits on the ranges that stand for each of their members. One in a range key is kept whole, and has none.
const (
	maxRangeInKey      = 10_000
	maxRowsFromRanges  = 1_000_000 // in a policy
	maxRangesInSetting = 1_000     // members, together
)

// digitRange is the strings of digits from first to last, which are equally long.
type digitRange struct{ first, last string }

// parseRange checks both ends of a range against the type.
func (t *valueType) parseRange(first, last string) (digitRange, error) {
	if t.kind == keysKind {
		t = &anyDigits
	}
	low, lowErr := t.parseDigits(first)
	high, highErr := t.parseDigits(last)
	if err := cmp.Or(lowErr, highErr); err != nil {
		return digitRange{}, fmt.Errorf("in this range, %w", err)
	}
	r := digitRange{low.Text, high.Text}
	if len(r.first) > keyindex.MaxDigits {
		return r, fmt.Errorf("the ends of a range have at most %d digits", keyindex.MaxDigits)
	}
	return r, r.checkOrder()
}

func (r digitRange) checkOrder() error {
	if len(r.first) != len(r.last) || r.first > r.last {
		return fmt.Errorf("%s to %s is no range: both need as many digits, and the lower comes first", r.first, r.last)
	}
	return nil
}

func (r digitRange) size() int { return int(keyindex.Pack(r.last)-keyindex.Pack(r.first)) + 1 }

func (r digitRange) members() iter.Seq[string] {
	return func(yield func(string) bool) {
		for key, last := keyindex.Pack(r.first), keyindex.Pack(r.last); key <= last; key++ {
			if !yield(key.String()) {
				return
			}
		}
	}
}

// digitRange reads a value that is written as a range of digits. The range is empty if it is at fault.
func (c *compiler) digitRange(v dsl.Value, t *valueType, what string) (_ digitRange, isRange bool) {
	if t.kind != digitsKind && t.kind != keysKind {
		return digitRange{}, false
	}
	first, last, isRange := dsl.CutRange(v.Text)
	if !isRange {
		return digitRange{}, false
	}
	if _, isOneString := t.joinGroups(v.Text); isOneString {
		return digitRange{}, false
	}
	r, err := t.parseRange(first, last)
	if err != nil {
		c.Report(v.Pos, "value", fmt.Sprintf("%s: %v", what, err))
		return digitRange{}, true
	}
	return r, true
}

// readKeyRange reads a cell of the last key that holds a range. A range key takes its ends, and under any
// other key the row is repeated for each member.
func (l *loader) readKeyRange(cells []dsl.Value, key int, value dsl.Value) (isRange, sound bool) {
	col := &l.table.columns[key]
	if col.role == toRole {
		return false, false
	}
	r, isRange := l.digitRange(value, &col.valueType, col.name)
	if r.first == "" {
		return isRange, false
	}
	l.texts[key], l.keyRange = r.first, r
	if col.role != fromRole {
		return true, l.admitRange(value.Pos, r)
	}
	if to, given := l.given(cells, key+1); given {
		l.Report(to.Pos, "row", fmt.Sprintf("%s is a range already, so leave %s empty", col.name, l.table.columns[key+1].name))
		return true, false
	}
	return true, true
}

func (l *loader) admitRange(at dsl.Pos, r digitRange) bool {
	const advice = "use shorter prefixes, or a table with a range key"
	switch {
	case r.size() > maxRangeInKey:
		l.Report(at, "limit", "a range in this column has at most "+strconv.Itoa(maxRangeInKey)+" members; split it, "+advice)
		return false
	case *l.rowsFromRanges+r.size() > maxRowsFromRanges:
		l.Report(at, "limit", "the ranges of a policy stand for at most "+strconv.Itoa(maxRowsFromRanges)+" rows; "+advice)
		return false
	}
	*l.rowsFromRanges += r.size()
	return true
}

// refuseEmergencyIn refuses a trigger's range that has an emergency number among its members, since the
// number itself is written nowhere.
func (s *settings) refuseEmergencyIn(r digitRange, written dsl.Value) bool {
	mayNotCapture := func(setting dsl.Setting) bool {
		return setting.Name.Is("type") && slices.ContainsFunc(triggerTypes, func(t triggerType) bool {
			return setting.Values[0].Is(t.name) && t.needs == "digits" && t.name != "emergency_service"
		})
	}
	if !slices.ContainsFunc(s.given, mayNotCapture) {
		return false
	}
	for row := range s.policy.Table("EMERGNUM").Rows() {
		number := row.Key()
		if len(number) < len(r.first) {
			continue
		}
		if start := number[:len(r.first)]; r.first <= start && start <= r.last {
			s.Report(written.Pos, "captures-emergency", fmt.Sprintf("the range %s would capture the emergency number %s; split it around %s", written.Text, number, start))
			return true
		}
	}
	return false
}
