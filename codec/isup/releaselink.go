package isup

// The parameters of release link trunking, and generic digits, which it uses.
const (
	CallReference       Code = 0x01
	OperatorInformation Code = 0x70
	ChargeAdjustment    Code = 0x72
	GenericDigits       Code = 0xc1
)

// BitField is a part of a parameter that is a row of small numbers, the first in the lowest bits.
type BitField struct {
	Name          string
	offset, width int
}

var bitFields = map[Code][]BitField{
	CallReference: {{"call identity", 0, 21}, {"re-origination type", 22, 2}, {"point code", 24, 24}},
	OperatorInformation: {
		{"operator number", 0, 14}, {"re-origination type", 14, 2}, {"entry code", 16, 7}, {"re-origination allowed", 23, 1},
		{"trouble indicator", 24, 7}, {"time and charges", 31, 1},
	},
	ChargeAdjustment:  {{"minute", 0, 6}, {"indicator", 6, 2}, {"hour", 8, 5}},
	GenericDigits:     {{"type of digits", 0, 5}, {"encoding scheme", 5, 3}},
	FacilityIndicator: {{"facility", 0, 8}},
}

// BitFields lists the parts of such a parameter, as 297-8403-907 has them, and nothing for any other.
func (c Code) BitFields() []BitField { return bitFields[c] }

// In reads the field from the parameter's value, unless that ends too soon.
func (f BitField) In(value []byte) (n uint32, there bool) {
	if f.offset+f.width > 8*len(value) {
		return 0, false
	}
	for i := range f.width {
		bit := f.offset + i
		n |= uint32(value[bit/8]>>(bit%8)&1) << i
	}
	return n, true
}
