package fields

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
)

var (
	request    = []isup.Type{isup.FAR}
	calls      = []isup.Type{isup.IAM, isup.FAR}
	informed   = []isup.Type{isup.ANM, isup.FAR}
	withDigits = []isup.Type{isup.IAM, isup.FAR, isup.FAA}
)

// releaseLinkFields read generic digits as UCP does.
var releaseLinkFields = []Field{
	{"reference", "the call reference, as IDENTITY/POINT-CODE", slot{code: isup.CallReference}, []isup.Type{isup.ACM, isup.ANM, isup.FAR, isup.FAA}, "", readReference, writeReference},
	hexadecimal("sli", "the supplementary line information", isup.SupplementaryLine, "", iam),
	choice("boomerang", "whether the call is a boomerang reorigination", isup.TransitNetworkSelection, 0, isup.Boomerang, iam),
	hexadecimal("oi", "the operator information", isup.OperatorInformation, "", informed),
	information("reorigination", "the reorigination type", isup.ReoriginationType, informed, "normal", "boomerang", "barred", "detailed"),
	information("answer", "the answer to time the call from", isup.AnswerBilling, request, "office", "first", "last"),
	hexadecimal("adjustment", "the charge adjustment", isup.ChargeAdjustment, "", request),
	generic("call_id", "the platform's call ID", isup.PreviousCall, withDigits, 3),
	generic("ogt", "the OGT key", isup.OGTKey, request, 1),
	generic("ogt_number", "the OGT key's number", isup.OGTNumber, []isup.Type{isup.FAA}, 0),
	generic("context_state", "that a context block is held, and the call's state", isup.ContextAvailable, iam, 1),
	generic("billnum", "the billing number", isup.BillingNumber, calls, 0),
	generic("univacc", "the universal access number", isup.UniversalAccess, calls, 0),
	generic("pindigs", "the personal identification number", isup.PersonalID, calls, 0),
	generic("acctcd", "the account code", isup.AccountCode, calls, 0),
}

func readReference(value []byte) string {
	return fmt.Sprintf("%d/%v", isup.CallIdentity.Of(value), mtp3.PointCode(isup.ReferredPointCode.Of(value)))
}

func writeReference(_ []byte, text string) ([]byte, error) {
	var identity int
	var network, cluster, member uint8
	if _, err := fmt.Sscanf(text, "%d/%d-%d-%d", &identity, &network, &cluster, &member); err != nil || identity < 0 || identity > isup.CallIdentity.Most() {
		return nil, errors.New("write a call identity and a point code, as in 7/245-16-1")
	}
	return isup.Reference(identity, uint32(network)<<16|uint32(cluster)<<8|uint32(member)), nil
}

// information is a part of the operator information.
func information(name, help string, part isup.BitField, types []isup.Type, names ...string) Field {
	return Field{name, help + ": " + strings.Join(names, ", "), slot{code: part.Code()}, types, "", func(value []byte) string {
		if n := part.Of(value); n < len(names) {
			return names[n]
		}
		return names[0]
	}, func(old []byte, text string) ([]byte, error) {
		n := slices.Index(names, strings.ToLower(text))
		if n < 0 {
			return nil, fmt.Errorf("%q is not one of %s", text, strings.Join(names, ", "))
		}
		return part.Put(append(old, make([]byte, max(0, isup.OperatorInformationInANM-len(old)))...), n), nil
	}}
}

// generic is a type of generic digits: a number of some octets, or with none address signals.
func generic(name, help string, kind byte, types []isup.Type, octets int) Field {
	return Field{name, help, slot{code: isup.GenericDigits, digits: []byte{kind}}, types, "", func(value []byte) string { return isup.Generic(value).Spelling() },
		func(_ []byte, text string) ([]byte, error) {
			if octets == 0 {
				d, err := digits(text)
				return isup.GenericBCD(kind, d), err
			}
			n, err := strconv.ParseUint(text, 10, 8*octets)
			if err != nil {
				return nil, fmt.Errorf("%q is not a number from 0 to %d", text, 1<<(8*octets)-1)
			}
			return isup.GenericOctets(kind, []byte{byte(n), byte(n >> 8), byte(n >> 16)}[:octets]...), nil
		}}
}
