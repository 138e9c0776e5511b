package isup

import "iter"

// The parameters of operator services. A service activation is a list of feature codes, an octet each.
const (
	OptionalBackwardCallIndicators Code = 0x29
	ServiceActivation              Code = 0x33
	LocalServiceProvider           Code = 0x73
	OperatorServicesInformation    Code = 0xc2
	CarrierSelection               Code = 0xee
)

// Feature codes.
const (
	CompleteCallAllISUP  = 0x7e
	CompleteCall         = 0x7f
	OperatorAttached     = 0x80
	OperatorReleased     = 0x81
	CoinCollect          = 0x82
	CoinReturn           = 0x83
	ServiceRecall        = 0x84
	HoldAvailable        = 0x86
	HoldNotAvailable     = 0x87
	HoldRequest          = 0x88
	HoldRelease          = 0x8a
	DisconnectRequest    = 0x8d
	ReconnectRequest     = 0x8e
	InterceptRegular     = 0x90
	RingbackRequest      = 0x95
	InterceptBlank       = 0x96
	InterceptTrouble     = 0x97
	CoinSignalDone       = 0xb8
	CoinSignalAckRequest = 0xb9
)

// Bits of the optional backward call indicators.
const (
	InBandInformation      = 0x01
	UserNetworkInteraction = 0x80
)

// Values of the called number's nature of address.
const (
	NatureOperatorCode          = 0x70
	NatureSubscriberOperator    = 0x71
	NatureNationalOperator      = 0x72
	NatureInternationalOperator = 0x73
	NatureOperatorOnly          = 0x74
	NatureCutThrough            = 0x75
)

// Types of operator services information.
const (
	AccessPrefix     = 1
	AccessSignalling = 7
)

// OperatorServices yields the types and values of operator services information, up to the last octet.
func OperatorServices(value []byte) iter.Seq2[uint8, uint8] {
	return func(yield func(uint8, uint8) bool) {
		for _, octet := range value {
			if !yield(octet>>4&7, octet&0xf) || octet&0x80 != 0 {
				return
			}
		}
	}
}

// AccountOwner is the type of a Provider that the caller is a customer of.
const AccountOwner = 2

// Provider is local service provider information.
type Provider struct {
	Type, Encoding, Context uint8
	Characters              []byte
}

// Decode reads the parameter, and p refers to b afterwards.
func (p *Provider) Decode(b []byte) error {
	*p = (Provider{})
	if len(b) < 2 {
		return errShort
	}
	*p = Provider{b[0] & 0x1f, b[0] >> 5, b[1] & 0xf, b[2:]}
	return nil
}

// String spells the characters. Any that cannot be printed are left out.
func (p *Provider) String() string {
	const odd, even = 1, 2
	var digits Digits
	if p.Encoding == odd || p.Encoding == even {
		_ = digits.Decode(p.Characters, 2*len(p.Characters)-int(p.Encoding&1)) // an error leaves no digits
		return digits.String()
	}
	return printable(p.Characters)
}

func printable(characters []byte) string {
	var text []byte
	for _, c := range characters {
		if c >= ' ' && c <= '~' {
			text = append(text, c)
		}
	}
	return string(text)
}

// Facility returns a FAC that carries feature codes.
func Facility(codes ...byte) *Message {
	return &Message{Type: FAC, Optional: AppendParameter(nil, ServiceActivation, codes)}
}

// Features returns the codes of all a message's service activation parameters, in order.
func (m *Message) Features() (codes []byte) {
	for code, value := range m.Optionals() {
		if code == ServiceActivation {
			codes = append(codes, value...)
		}
	}
	return codes
}
