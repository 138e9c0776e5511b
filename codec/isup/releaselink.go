package isup

import (
	"fmt"
	"iter"
	"strconv"
)

// The parameters of release link trunking (297-2621-345 Table 3-10), and generic digits, which it uses.
const (
	CallReference         Code = 0x01
	OperatorInformation   Code = 0x70
	ChargeAdjustment      Code = 0x72
	OperatorService       Code = 0x74
	GenericDigits         Code = 0xc1
	MultipleBusinessGroup Code = 0xc3
	SupplementaryLine     Code = 0xe4
	NetworkSpecific       Code = 0xfe
)

// Values of the facility indicator.
const (
	Bridge          = 0x10
	Redirect        = 0x11
	RequestNumber   = 0x12
	StartBilling    = 0x13
	CancelBilling   = 0x14
	RestartBilling  = 0x15
	BillingData     = 0x17
	Reorigination   = 0x18
	StoreContext    = 0x1a
	FetchContext    = 0x1b
	OSNCBillingData = 0x16
)

// Values of the supplementary line information.
const (
	SecondLeg   = 0xf8
	CallbackLeg = 0xf9
)

// Boomerang is a bit in the first octet of the transit network selection.
const Boomerang = 0x80

// Natures of address that only UCP has.
const (
	NatureNonZeroNational      = 0x05
	NatureNonZeroInternational = 0x06
	NatureTreated              = 0x70
	NaturePseudoANI            = 0x78
)

// BitField is a part of a parameter that is a row of small numbers, the first in the lowest bits.
type BitField struct {
	Name          string
	code          Code
	offset, width int
}

var bitFields = map[Code][]BitField{}

func bitField(code Code, name string, offset, width int) BitField {
	f := BitField{name, code, offset, width}
	bitFields[code] = append(bitFields[code], f)
	return f
}

// The bit fields, each parameter's in order.
var (
	CallIdentity          = bitField(CallReference, "call identity", 0, 21)
	ReferredReorigination = bitField(CallReference, "re-origination type", 22, 2)
	ReferredPointCode     = bitField(CallReference, "point code", 24, 24)

	OperatorNumber     = bitField(OperatorInformation, "operator number", 0, 14)
	ReoriginationType  = bitField(OperatorInformation, "re-origination type", 14, 2)
	EntryCode          = bitField(OperatorInformation, "entry code", 16, 7)
	_                  = bitField(OperatorInformation, "re-origination allowed", 23, 1)
	TroubleIndicator   = bitField(OperatorInformation, "trouble indicator", 24, 7)
	TimeAndCharges     = bitField(OperatorInformation, "time and charges", 31, 1)
	BridgeControl      = bitField(OperatorInformation, "bridge re-origination control", 38, 1)
	AnswerBilling      = bitField(OperatorInformation, "ANM billing", 48, 2)
	TriggerType        = bitField(OperatorInformation, "trigger type", 50, 4)
	UTRDigit           = bitField(OperatorInformation, "UTR digit", 54, 2)
	TalkingKeyDuration = bitField(OperatorInformation, "STR key duration, talking", 56, 5)
	STRDigit           = bitField(OperatorInformation, "STR digit", 61, 1)
	ReoriginationMode  = bitField(OperatorInformation, "re-origination mode", 62, 2)
	IdleKeyDuration    = bitField(OperatorInformation, "STR key duration, not talking", 64, 5)
	Immediate          = bitField(OperatorInformation, "immediate", 69, 1)
	DisconnectTimer    = bitField(OperatorInformation, "disconnect timer", 72, 5)

	AdjustmentMinute    = bitField(ChargeAdjustment, "minute", 0, 6)
	AdjustmentIndicator = bitField(ChargeAdjustment, "indicator", 6, 2)
	AdjustmentHour      = bitField(ChargeAdjustment, "hour", 8, 5)
	AdjustmentType      = bitField(ChargeAdjustment, "type", 16, 4)
	AdjustmentAmount    = bitField(ChargeAdjustment, "amount", 24, 14)
	AdjustmentEntry     = bitField(ChargeAdjustment, "entry code", 40, 7)

	AnswerType      = bitField(NetworkSpecific, "answer type", 0, 4)
	CompletionCode  = bitField(NetworkSpecific, "completion code", 4, 4)
	FinalTrunkGroup = bitField(NetworkSpecific, "final trunk group", 8, 12)
	FinalSwitch     = bitField(NetworkSpecific, "final switch", 24, 7)

	DigitsType = bitField(GenericDigits, "type of digits", 0, 5)
	_          = bitField(GenericDigits, "encoding scheme", 5, 3)
	_          = bitField(FacilityIndicator, "facility", 0, 8)
)

// Values of ReoriginationType.
const (
	NormalReorigination = iota
	BoomerangReorigination
	NoReorigination
	DetailedReorigination
)

// Values of AnswerBilling.
const (
	FirstAnswer = 1
	LastAnswer  = 2
)

// The sizes that operator information is sent in.
const (
	OperatorInformationInFAR = 12
	OperatorInformationInANM = 10
)

// BitFields lists the parts of such a parameter, and nothing for any other.
func (c Code) BitFields() []BitField { return bitFields[c] }

// Code is the parameter that has the field.
func (f BitField) Code() Code { return f.code }

// Most is the field's highest value.
func (f BitField) Most() int { return 1<<f.width - 1 }

// In reads the field from the parameter's value, unless that ends too soon.
func (f BitField) In(value []byte) (n int, there bool) {
	if f.offset+f.width > 8*len(value) {
		return 0, false
	}
	for i := range f.width {
		bit := f.offset + i
		n |= int(value[bit/8]>>(bit%8)&1) << i
	}
	return n, true
}

// Of is In for a value that counts as filled with zeros.
func (f BitField) Of(value []byte) int {
	n, _ := f.In(value)
	return n
}

// Put writes the low bits of n into the value, which it lengthens as needed.
func (f BitField) Put(value []byte, n int) []byte {
	for i := range f.width {
		bit := f.offset + i
		for len(value) <= bit/8 {
			value = append(value, 0)
		}
		value[bit/8] = value[bit/8]&^(1<<(bit%8)) | byte(n>>i&1)<<(bit%8)
	}
	return value
}

// Reference returns a call reference.
func Reference(identity int, pointCode uint32) []byte {
	return ReferredPointCode.Put(CallIdentity.Put(nil, identity), int(pointCode))
}

// Generic is the value of a generic digits parameter.
type Generic []byte

// Types of generic digits, in UCP (Table 3-22).
const (
	PreviousCall     = 0x05
	OGTKey           = 0x06
	OGTNumber        = 0x07
	TreatmentCode    = 0x0a
	AlternateQueue   = 0x0b
	ContextBlock     = 0x0e
	RoomNumber       = 0x12
	GuestName        = 0x13
	BillingNumber    = 0x1a
	UniversalAccess  = 0x1b
	PersonalID       = 0x1c
	AccountCode      = 0x1d
	ContextAvailable = 0x1e
)

// The encoding schemes, in their place.
const oddBCD, ia5, binaryCoded, schemeMask = 0x20, 0x40, 0x60, 0xe0

// GenericBCD returns generic digits that are address signals.
func GenericBCD(kind byte, d Digits) Generic { return d.Append([]byte{byte(d.Len()%2)*oddBCD | kind}) }

// GenericText returns generic digits in IA5.
func GenericText(kind byte, text string) Generic { return append([]byte{ia5 | kind}, text...) }

// GenericOctets returns generic digits that are binary.
func GenericOctets(kind byte, octets ...byte) Generic {
	return append([]byte{binaryCoded | kind}, octets...)
}

// Generics yields a message's generic digits that have a type.
func (m *Message) Generics() iter.Seq2[byte, Generic] {
	return func(yield func(byte, Generic) bool) {
		for code, value := range m.Optionals() {
			if code == GenericDigits && len(value) > 0 && !yield(value[0]&^schemeMask, value) {
				return
			}
		}
	}
}

// Generic returns the first of a type, or nil.
func (m *Message) Generic(kind byte) Generic {
	for found, g := range m.Generics() {
		if found == kind {
			return g
		}
	}
	return nil
}

// Octets is what follows the type.
func (g Generic) Octets() []byte { return g[min(1, len(g)):] }

// Number reads up to four binary octets, the lowest first.
func (g Generic) Number() int { return BitField{width: 8 * min(len(g.Octets()), 4)}.Of(g.Octets()) }

func (g Generic) isBinary() bool { return len(g) > 0 && g[0]&schemeMask >= binaryCoded }

// String spells digits or text. It is empty if they are binary or damaged.
func (g Generic) String() string {
	switch {
	case len(g) == 0 || g.isBinary():
		return ""
	case g[0]&schemeMask == ia5:
		return printable(g[1:])
	}
	var d Digits
	_ = d.Decode(g[1:], 2*len(g[1:])-int(g[0]&oddBCD/oddBCD)) // an error leaves no digits
	return d.String()
}

// Spelling is String, but gives binary octets as a number, or if there are too many in hexadecimal.
func (g Generic) Spelling() string {
	switch {
	case !g.isBinary():
		return g.String()
	case len(g.Octets()) <= 4:
		return strconv.Itoa(g.Number())
	}
	return fmt.Sprintf("%X", g.Octets())
}
