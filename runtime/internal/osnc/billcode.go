package osnc

import (
	"cmp"
	"strconv"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// billCodes is how an incoming trunk group expands and verifies calling numbers (297-8403-902, Appendix).
type billCodes struct {
	call *engine.Call
	// method has bctype, clgver and dispdigs: it is the group's row of ISUPTRK, or else its options.
	method, options rules.Row
}

func billCodesOf(c *engine.Call) billCodes {
	options := c.Policy().Options(c.Facts.Trunk)
	return billCodes{c, cmp.Or(find(c, "ISUPTRK", c.Facts.Trunk), options), options}
}

// identify returns a calling number's ten digits, or "" if the group has no such caller. It sets the
// call's charge class.
func (b billCodes) identify(number string, operatorHandled bool) string {
	const lineDigits, officeCode = 4, 6
	if len(number) != numberLength && len(number) != subscriberLength {
		return ""
	}
	trunk, line, npa := b.call.Facts.Trunk, number[len(number)-subscriberLength:], b.options.Get("snpa").Text
	nxx, listed := line[:subscriberLength-lineDigits], true
	switch b.method.Get("bctype").Text {
	case "TOPSBC":
		row := b.call.Lookup("TOPSBC", trunk, nxx)
		if b.call.Details.ChargeClass = row.Get("chgclss").Text; row.Table() != nil && number == line {
			number = row.Get("actualbc").Text + line[len(nxx):]
		}
		listed = row.Table() != nil || b.options.Get("sigtype").Text == "COMFGD" && !b.options.Get("nxxver").Bool()
	case "ENHBC":
		if b.call.Details.ChargeClass = "TOPS"; number == line {
			number = cmp.Or(b.call.Lookup("TCLG7DIG", trunk, nxx).Get("snpa").Text, npa) + line
		}
		listed = !b.method.Get("clgver").Bool() || b.call.Lookup("TCLGVER", trunk, number[:officeCode]).Table() != nil
	}
	if !listed && (!operatorHandled || b.options.Get("ohnxxscr").Bool()) {
		return ""
	}
	if number == line {
		return npa + line
	}
	return number
}

// display is the NPA-NXX that stands for a caller who is not known. A switch lists TOPSBC in order, so
// its first entry is the lowest.
func (b billCodes) display() string {
	if b.method.Get("bctype").Text == "TOPSBC" {
		const lowestCode, highestCode = 200, 999
		for code, table := lowestCode, b.call.Policy().Table("TOPSBC"); code <= highestCode; code++ {
			if row, found := table.Find(b.call.Facts.Trunk, strconv.Itoa(code)); found {
				return row.Get("actualbc").Text
			}
		}
	}
	return b.method.Get("dispdigs").Text
}
