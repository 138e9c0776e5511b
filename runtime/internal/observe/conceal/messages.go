package conceal

import (
	"bytes"
	"strings"

	"github.com/cordboard/cordboard/codec/ber"
	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/codec/tcap"
	"github.com/cordboard/cordboard/codec/tcap/itu"
	"github.com/cordboard/cordboard/runtime/internal/features/in/tariff"
	"github.com/cordboard/cordboard/runtime/internal/observe/mask"
)

// A message keeps its length and its structure, so that it can still be decoded and sent by a test.

// harmlessDigits are the types of generic digits that are shown.
var harmlessDigits = map[byte]bool{
	isup.PrivateAccount: true, isup.ClassMark: true, isup.PreviousCall: true, isup.OGTKey: true, isup.OGTNumber: true,
	isup.TreatmentCode: true, isup.AlternateQueue: true, isup.RoomNumber: true, isup.GuestName: true, isup.UniversalAccess: true,
	isup.ContextAvailable: true,
}

// ISUP overwrites the secrets in a message with zeros.
func (s *Secrets) ISUP(payload []byte) {
	var m isup.Message
	if m.Decode(payload) != nil {
		// Its parameters cannot be told apart, so any of them may be generic digits.
		body := payload[min(isup.HeaderSize, len(payload)):]
		if at := bytes.IndexByte(body, byte(isup.GenericDigits)); at >= 0 {
			clear(body[at+1:])
		}
		return
	}
	for kind, g := range m.Generics() {
		if harmlessDigits[kind] {
			continue
		}
		if kind != isup.ContextBlock {
			s.learn(g.String())
		}
		zeroGeneric(g)
	}
	for _, value := range m.Variable {
		s.inOctets(value)
	}
	for code, value := range m.Optionals() {
		const header, lineOctets = 2, 5
		if code == isup.ChargeNumber && len(value) > header+lineOctets { // a platform may bill a card by it
			clear(value[header:])
		}
		s.inOctets(value)
	}
}

func zeroGeneric(g isup.Generic) {
	const schemeMask, ia5 = 0xe0, 0x40
	if g[0]&schemeMask == ia5 {
		zeroText(g.Octets())
	} else {
		clear(g.Octets())
	}
}

func zeroText(text []byte) { copy(text, strings.Repeat("0", len(text))) }

// SCCP overwrites the secrets in a message with zeros.
func (s *Secrets) SCCP(payload []byte) {
	var envelope sccp.Message
	if envelope.Decode(payload, mtp3.ANSI) != nil {
		clear(payload[min(1, len(payload)):])
		return
	}
	if envelope.Called.SSN == sccp.ManagementSSN {
		return
	}
	var ansiPackage tcap.Package
	var ituMessage itu.Message
	switch data := envelope.Data; {
	case itu.Is(data) && ituMessage.Decode(data) == nil:
		s.inINAP(ituMessage.Components)
	case ansiPackage.Decode(data) == nil:
		s.inElements(ansiPackage.Components, 0)
	default: // it is damaged, or one segment of a message
		clear(data[min(1, len(data)):])
	}
	s.inOctets(envelope.Called.Title)
	s.inOctets(envelope.Calling.Title)
}

func (s *Secrets) inINAP(components []byte) {
	for len(components) > 0 {
		c, rest, err := itu.NextComponent(components)
		if err != nil {
			clear(components[1:])
			return
		}
		tag, value, _, _ := ber.Next(c.Parameter) // without one, there is nothing to hide
		switch operation := inap.Operation(c.Code); {
		case c.Type != itu.Invoke && operation == inap.PromptAndCollectUserInformation:
			zeroInput(tag, value)
		case c.Type == itu.Invoke && operation == inap.FurnishChargingInformation:
			s.inCharging(value)
		default:
			s.inElements(c.Parameter, 0)
		}
		components = rest
	}
}

// zeroInput covers a prompt's result. It may be a PIN, and the switch cannot tell.
func zeroInput(tag ber.Tag, input []byte) {
	const digitsTag = 0x80
	if tag == digitsTag && len(input) > 0 {
		clear(input[1:]) // after the encoding scheme
	} else {
		zeroText(input)
	}
}

// inCharging overwrites the account that a service charges, unless that is one of the call's own numbers.
// Another operator's charging data cannot be read, so all of it goes.
func (s *Secrets) inCharging(octets []byte) {
	data, understood := tariff.Read(octets)
	if !understood {
		clear(octets)
		return
	}
	for _, value := range ber.All(octets) {
		if string(value) == data.Billed && !s.isOwn(data.Billed) {
			zeroText(value)
		}
	}
}

func (s *Secrets) inElements(elements []byte, depth int) {
	const constructed, deepest = 0x20, 16
	for len(elements) > 0 {
		tag, value, rest, err := ber.Next(elements)
		switch {
		case err != nil || depth == deepest:
			clear(elements[1:])
			return
		case elements[0]&constructed != 0:
			s.inElements(value, depth+1)
		case tag == tcap.TagDigits && isCardQuery(value):
			s.inCardQuery(value[digitsHeader:])
		default:
			s.inOctets(value)
		}
		elements = rest
	}
}

// digitsHeader is the type, nature, plan and count that begin a Digits parameter.
const digitsHeader = 4

// isCardQuery holds for billing digits that are longer than a telephone number.
func isCardQuery(value []byte) bool {
	const lineOctets = 5
	return len(value) > digitsHeader+lineOctets && value[0] == tcap.BillingDigits
}

// inCardQuery also covers a card that no command gave, as the automatic operator's is.
func (s *Secrets) inCardQuery(digits []byte) {
	if !s.inBCD(digits) {
		clear(digits)
	}
}

// inOctets overwrites the call's secrets in a value that may be text, or digits in BCD after a header.
func (s *Secrets) inOctets(value []byte) {
	if s.isEmpty() {
		return
	}
	copy(value, s.zeroed(string(value)))
	for header := range min(digitsHeader+1, len(value)) {
		if s.inBCD(value[header:]) {
			return
		}
	}
}

// inBCD reports whether the octets spell a number that the call knows.
func (s *Secrets) inBCD(octets []byte) bool {
	var digits []byte
	for i := range 2 * len(octets) {
		digit := octets[i/2] >> (4 * (i % 2)) & 0xf
		if digit > 9 {
			break
		}
		digits = append(digits, '0'+digit)
	}
	// The number may be followed by an end signal and a filler.
	for length := len(digits); length >= max(2*len(octets)-2, mask.ShortestSecret); length-- {
		shown, isKnown := s.judge(string(digits[:length]), '0')
		if !isKnown {
			continue
		}
		for i := range length {
			shift := 4 * (i % 2)
			octets[i/2] = octets[i/2]&^(0xf<<shift) | (shown[i]-'0')<<shift
		}
		return true
	}
	return false
}
