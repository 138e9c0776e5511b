package isup

import (
	"errors"
	"strings"
)

// MaxDigits is the longest address accepted.
const MaxDigits = 32

const signals = "0123456789ABCDEF"

var (
	errShort     = errors.New("the parameter is too short")
	errTooLong   = errors.New("the address has more than 32 digits")
	errNotDigits = errors.New("an address is made of 0-9 and A-F")
	errWideRange = errors.New("the range covers more than 32 circuits")
)

// Digits is a string of address signals. B and C stand for codes 11 and 12, and F for ST.
type Digits struct {
	text [MaxDigits]byte
	size uint8
}

// ParseDigits reads address signals from text.
func ParseDigits(text string) (Digits, error) {
	var d Digits
	if len(text) > MaxDigits {
		return d, errTooLong
	}
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && (c < 'A' || c > 'F') {
			return d, errNotDigits
		}
	}
	d.size = uint8(copy(d.text[:], text))
	return d, nil
}

// Bytes returns the signals as text that refers to d.
func (d *Digits) Bytes() []byte { return d.text[:d.size] }

func (d Digits) String() string { return string(d.Bytes()) }

// Decode reads count signals, packed two to an octet with the first in the low half.
func (d *Digits) Decode(b []byte, count int) error {
	*d = Digits{}
	switch {
	case count > MaxDigits:
		return errTooLong
	case count > 2*len(b):
		return errShort
	}
	for i := range count {
		d.text[i] = signals[b[i/2]>>(i%2*4)&0xf]
		d.size++
	}
	return nil
}

// Append packs the signals after dst, with a zero filler.
func (d *Digits) Append(dst []byte) []byte {
	for i, c := range d.Bytes() {
		signal := byte(strings.IndexByte(signals, c))
		if i%2 == 0 {
			dst = append(dst, signal)
		} else {
			dst[len(dst)-1] |= signal << 4
		}
	}
	return dst
}

// Values of a number's indicators.
const (
	NatureSubscriber    = 1
	NatureNational      = 3
	NatureInternational = 4

	PlanISDN = 1

	PresentationRestricted = 1

	ScreeningNetworkProvided = 3

	// AddressPortedNumber is the type of the generic address that carries the dialled number of a
	// call routed on an LRN. The type is the parameter's first octet, and a Number follows it.
	AddressPortedNumber = 0xc0
)

// Number is the layout that the called, calling, charge and redirection numbers share.
type Number struct {
	Nature       uint8
	Plan         uint8
	Presentation uint8
	Screening    uint8
	Digits       Digits
	spare        uint8
}

// Decode reads a number. One that has no digits may stop after its first octet.
func (n *Number) Decode(b []byte) error {
	*n = Number{}
	if len(b) == 0 {
		return errShort
	}
	n.Nature = b[0] & 0x7f
	if len(b) == 1 {
		return nil
	}
	n.spare, n.Plan, n.Presentation, n.Screening = b[1]&0x80, b[1]>>4&7, b[1]>>2&3, b[1]&3
	return n.Digits.Decode(b[2:], 2*len(b[2:])-int(b[0]>>7))
}

// Append encodes the number after dst.
func (n *Number) Append(dst []byte) []byte {
	dst = append(dst, n.Digits.size<<7|n.Nature&0x7f, n.spare|n.Plan&7<<4|n.Presentation&3<<2|n.Screening&3)
	return n.Digits.Append(dst)
}

// Carrier is a transit network selection: a national carrier code of three or four digits.
type Carrier struct {
	Digits      Digits
	CircuitCode uint8
}

const (
	nationalNetwork = 0x20
	threeDigitPlan  = 1
	fourDigitPlan   = 2
)

// Decode reads a transit network selection or a carrier identification.
func (c *Carrier) Decode(b []byte) error {
	*c = Carrier{}
	if len(b) < 3 {
		return errShort
	}
	count := 4
	if b[0]&0xf == threeDigitPlan {
		count = 3
	}
	if len(b) > count-1 {
		c.CircuitCode = b[count-1] >> 4
	}
	return c.Digits.Decode(b[1:], count)
}

// Append encodes a transit network selection after dst.
func (c *Carrier) Append(dst []byte) []byte {
	if c.Digits.size != 3 {
		return append(c.Digits.Append(append(dst, nationalNetwork|fourDigitPlan)), c.CircuitCode<<4)
	}
	dst = c.Digits.Append(append(dst, nationalNetwork|threeDigitPlan))
	dst[len(dst)-1] |= c.CircuitCode << 4
	return dst
}
