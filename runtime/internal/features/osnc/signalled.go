package osnc

import (
	"cmp"
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// signalled is what an IAM says to operator services, beyond the call's facts.
type signalled struct {
	osnc, holdOffered bool
	intercept         std.INTCPTSubtype
	prefix            std.OSNCORIGPrefix
	dialPulse         bool
	carrier           string // of the CIP
	selection         int
	provider          string
}

var interceptSubtypes = map[byte]std.INTCPTSubtype{isup.InterceptRegular: std.INTCPTSubtypeRegular, isup.InterceptBlank: std.INTCPTSubtypeBlank, isup.InterceptTrouble: std.INTCPTSubtypeTrouble}

func readSignalled(iam isup.Message) signalled {
	features, sig := iam.Features(), signalled{prefix: std.OSNCORIGPrefixNone}
	for _, code := range features {
		sig.intercept = cmp.Or(sig.intercept, interceptSubtypes[code])
	}
	sig.holdOffered = slices.Contains(features, isup.HoldAvailable)
	sig.osnc = sig.holdOffered || sig.intercept != "" || slices.Contains(features, isup.HoldNotAvailable)
	for code, value := range iam.Optionals() {
		var provider isup.Provider
		var carrier isup.Carrier
		switch {
		case code == isup.OperatorServicesInformation:
			sig.readAccess(value)
		case code == isup.LocalServiceProvider && provider.Decode(value) == nil && provider.Type == isup.AccountOwner:
			sig.provider = provider.String()
		case code == isup.CarrierIdentification && carrier.Decode(value) == nil:
			sig.carrier = ("0" + carrier.Digits.String())[carrier.Digits.Len()-3:]
		case code == isup.CarrierSelection && len(value) > 0:
			sig.selection = int(value[0])
		}
	}
	return sig
}

func (sig *signalled) readAccess(information []byte) {
	const dialPulse = 1
	prefixes := []std.OSNCORIGPrefix{std.OSNCORIGPrefixNone, std.OSNCORIGPrefixOneplus, std.OSNCORIGPrefixZeroplus, std.OSNCORIGPrefixZerominus}
	for kind, value := range isup.OperatorServices(information) {
		if kind == isup.AccessPrefix && int(value) < len(prefixes) {
			sig.prefix = prefixes[value]
		}
		sig.dialPulse = sig.dialPulse || kind == isup.AccessSignalling && value == dialPulse
	}
}
