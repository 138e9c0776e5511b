package isup

import (
	"cmp"
	"fmt"
)

var codeNames = map[Code]string{
	0x01: "call reference", transmissionMedium: "transmission medium requirement", 0x03: "access transport",
	CalledPartyNumber: "called party number", subsequentNumber: "subsequent number", NatureOfConnection: "nature of connection",
	ForwardCallIndicators: "forward call indicators", 0x08: "optional forward call indicators", CallingPartyCategory: "calling party's category",
	CallingPartyNumber: "calling party number", RedirectingNumber: "redirecting number", 0x0c: "redirection number",
	InformationRequestIndicators: "information request indicators", InformationIndicators: "information indicators",
	ContinuityIndicators: "continuity indicators", BackwardCallIndicators: "backward call indicators", CauseIndicators: "cause indicators",
	0x13: "redirection information", GroupSupervisionType: "circuit group supervision type", RangeAndStatus: "range and status",
	FacilityIndicator: "facility indicator", UserServiceInformation: "user service information", UserToUser: "user-to-user information",
	SuspendResumeIndicators: "suspend/resume indicators", TransitNetworkSelection: "transit network selection",
	EventInformation: "event information", CircuitStateIndicator: "circuit state indicator", OriginalCalledNumber: "original called number",
	0x29: "optional backward call indicators", 0x31: "propagation delay counter", 0x33: "service activation",
	0x39: "parameter compatibility information", HopCounter: "hop counter", 0x3f: "location number",
	GenericAddress: "generic address", 0xc1: "generic digits", 0xc2: "operator services information",
	JurisdictionInformation: "jurisdiction information", CarrierIdentification: "carrier identification", 0xc6: "business group", 0xc7: "generic name",
	GroupCharacteristics: "circuit group characteristics", ValidationResponse: "circuit validation response",
	OriginatingLineInformation: "originating line information", ChargeNumber: "charge number", 0xee: "carrier selection",
	OperatorInformation: "operator information", ChargeAdjustment: "charge adjustment", SupplementaryLine: "supplementary line information",
	GroupServiceActivation: "service activation", TransactionRequest: "transaction request", SpecialProcessingRequest: "special processing request",
	NetworkSpecific: "network-specific information",
}

// Name describes the parameter.
func (c Code) Name() string { return cmp.Or(codeNames[c], fmt.Sprintf("parameter 0x%02X", uint8(c))) }
