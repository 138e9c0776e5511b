package watch

import (
	"strings"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/tcap/itu"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// What a caller gives at a prompt may be a PIN, and the switch cannot tell. A record shows zeros in its place.

func hideSecrets(c *port.Command) {
	const pin = "0000" // in place of the one that a card's number ends with
	if c.Class == "card" && len(c.Number) >= len(pin) {
		c.Number = c.Number[:len(c.Number)-len(pin)] + pin
	}
	if c.Party == "pindigs" {
		c.Number = strings.Repeat("0", len(c.Number))
	}
	c.Text = strings.Repeat("0", len(c.Text))
	c.Keys = strings.Map(func(key rune) rune {
		if key <= '9' {
			return '0'
		}
		return key
	}, c.Keys)
}

// hideInput overwrites the result of each prompt in an SCCP message.
func hideInput(payload []byte) {
	const digitsTag, header = 0x80, 2
	var m itu.Message
	if m.Decode(inapOf(payload)) != nil {
		return
	}
	for c, rest, err := itu.NextComponent(m.Components); err == nil; c, rest, err = itu.NextComponent(rest) {
		switch input := c.Parameter; {
		case c.Type == itu.Invoke || inap.Operation(c.Code) != inap.PromptAndCollectUserInformation || len(input) <= header:
		case input[0] == digitsTag:
			clear(input[header+1:]) // after the encoding scheme
		default:
			copy(input[header:], strings.Repeat("0", len(input)))
		}
	}
}

// hidePIN overwrites the personal identification number in an ISUP message.
func hidePIN(payload []byte) {
	var m isup.Message
	if m.Decode(payload) != nil {
		return
	}
	for kind, digits := range m.Generics() {
		if kind == isup.PersonalID {
			clear(digits[1:])
		}
	}
}

func (r *Record) hasInput() bool {
	for _, m := range r.remarks {
		if m.command != nil && m.command.Keys+m.command.Text != "" {
			return true
		}
	}
	return false
}
