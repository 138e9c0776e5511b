package fields

import "github.com/cordboard/cordboard/codec/isup"

// serviceFields are those of the supplementary services.
var serviceFields = []Field{
	choice("preference", "whether ISUP is preferred, not_required or required", isup.ForwardCallIndicators, 0, isup.PreferenceMask, iam, "preferred", "not_required", "required"),
	choice("interworked", "whether the call has met other signalling", isup.ForwardCallIndicators, 0, isup.ForwardInterworking, iam),
	hexadecimal("redirection", "the redirection information", isup.RedirectionInformation, "", iam),
	hexadecimal("group", "the business group's entries", isup.BusinessGroup, "", []isup.Type{isup.IAM, isup.ACM, isup.ANM, isup.CPG, isup.INR, isup.INF}),
	hexadecimal("requests", "the information request indicators", isup.InformationRequestIndicators, "", []isup.Type{isup.IAM, isup.INR}),
	hexadecimal("information", "the information indicators", isup.InformationIndicators, "", []isup.Type{isup.ACM, isup.ANM, isup.CPG, isup.INF}),
	hexadecimal("waiting", "the service activation of CWO and DCW", isup.GroupServiceActivation, "", iam),
	hexadecimal("transaction", "the transaction request", isup.TransactionRequest, "", iam),
	hexadecimal("special", "the special processing request", isup.SpecialProcessingRequest, "", iam),
	address("dialled", "the dialled private number", slot{code: isup.GenericAddress, tag: []byte{isup.AddressDialled}}),
	address("destination", "the private destination number", slot{code: isup.GenericAddress, tag: []byte{isup.AddressDestination}}),
	generic("account", "a private network's account code", isup.PrivateAccount, iam, 0),
	generic("authorization", "a private network's authorization code", isup.PrivateAuthorization, iam, 0),
	generic("tcm", "the travelling class mark", isup.ClassMark, iam, 0),
}
