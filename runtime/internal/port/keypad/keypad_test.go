package keypad

import (
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
)

func TestGather(t *testing.T) {
	most := func(digits string) int {
		if strings.HasPrefix(digits, "9") {
			return 3
		}
		return 5
	}
	for _, c := range []struct {
		name, held, keys string
		excess           Excess
		digits           string
		finished         bool
	}{
		{"too few", "1", "23", DropExcess, "123", false},
		{"a star is passed over", "1", "*2*", DropExcess, "12", false},
		{"a hash ends it", "1", "2#34", KeepExcess, "12", true},
		{"a hash alone", "", "#", DropExcess, "", true},
		{"the new digits set the length", "", "911", KeepExcess, "911", true},
		{"excess dropped", "123", "4567", DropExcess, "12345", true},
		{"excess kept", "123", "4567", KeepExcess, "1234567", true},
	} {
		digits, finished := Gather(c.held, isup.Signals(c.keys), c.excess, most)
		if digits != c.digits || finished != c.finished {
			t.Errorf("%s: %q, %v; want %q, %v", c.name, digits, finished, c.digits, c.finished)
		}
	}
}

func TestTypeAheadKeepsTheEarliestKeys(t *testing.T) {
	held := strings.Repeat("1", isup.MaxDigits-1)
	if got := TypeAhead(held, Hash+"23"); got != held+Hash {
		t.Errorf("%q is kept", got)
	}
}
