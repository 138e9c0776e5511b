package osnc

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// Release link trunking: at float, the previous office is asked to take the call back.

// The facilities that a FAR requests.
const bridge, redirect, startBilling, storeContext = 0x10, 0x11, 0x13, 0x1a

// Types of generic digits, and two of their encodings.
const callIdentity, contextBlock, oddBCD, binaryDigits = 0x05, 0x0e, 0x20, 0x60

// handback is the progress of variant two.
type handback struct {
	requests   []byte // the first awaits its answer
	triedBack  bool
	handedBack bool
}

func (s *session) isHandingBack() bool { return len(s.requests) > 0 || s.handedBack }

func (s *session) awaitsBridge() bool { return len(s.requests) > 0 && s.requests[0] == bridge }

func (s *session) releaseLinkVariant() string {
	if s.coin || !s.call.Policy().Enabled("OSEA0005") {
		return ""
	}
	return find(s.call, "ISUPTRK", s.call.Facts.Trunk).Get("rlt").Text
}

// isReorigination reports whether the call has been here before, and so has no hold to offer.
func (s *session) isReorigination() bool {
	iam := s.call.Received()
	for code, value := range iam.Optionals() {
		if code == isup.GenericDigits && len(value) > 0 && value[0]&0x1f == callIdentity {
			return find(s.call, "ISUPTRK", s.call.Facts.Trunk).Get("rlt").Text == "RLT_FAR"
		}
	}
	return false
}

func encodeNumber(dst []byte, digits string, international bool) []byte {
	n := isup.Number{Nature: isup.NatureNational, Plan: isup.PlanISDN}
	if n.Digits, _ = isup.ParseDigits(digits); international {
		n.Nature = isup.NatureInternational
	} else if len(digits) < numberLength {
		n.Nature = isup.NatureSubscriber
	}
	return n.Append(dst)
}

// handBackByRelease is variant one, and reports whether the call is fit for it.
func (s *session) handBackByRelease() bool {
	const completionNumber, isupAllTheWay = 0x04, 0x20
	if s.releaseLinkVariant() != "RLT_REL" || s.purpose != "" || !s.listed || s.origination == "INTC" || s.billing != "sent_paid" || !s.position.isMachine() {
		return false
	}
	request := byte(isup.CompleteCall)
	if s.call.Received().Fixed[1]&isupAllTheWay != 0 {
		request = isup.CompleteCallAllISUP
	}
	optional := isup.AppendParameter(nil, isup.GenericAddress, encodeNumber([]byte{completionNumber}, s.called, false))
	s.call.Drop(calling, normalClearing, isup.AppendParameter(optional, isup.ServiceActivation, []byte{request}))
	s.end(normalClearing)
	return true
}

// handBackByRequest begins variant two, and reports whether the call is fit for it. A bridge needs the
// reference that the previous office gave the called leg.
func (s *session) handBackByRequest() bool {
	isBridge, byCard := s.purpose == completion && len(s.reference) > 0, s.billing == "card"
	if s.releaseLinkVariant() != "RLT_FAR" || s.triedBack || s.needsHold() || s.call.Timed() != 0 || s.purpose != "" && !isBridge {
		return false
	}
	switch s.triedBack = true; {
	case isBridge && byCard:
		s.requests = []byte{startBilling, storeContext, bridge}
	case isBridge:
		s.requests = []byte{startBilling, bridge}
	case byCard:
		s.requests = []byte{storeContext, redirect}
	default:
		s.requests = []byte{startBilling, redirect}
	}
	s.floated, s.wasFloated = true, true
	s.leavePosition("floated")
	s.sendRequest()
	return true
}

func (s *session) sendRequest() {
	far := isup.Message{Type: isup.FAR, Fixed: []byte{s.requests[0]}}
	switch s.requests[0] {
	case storeContext:
		block := binary.BigEndian.AppendUint64([]byte{binaryDigits | contextBlock}, s.call.ID())
		far.Set(isup.GenericDigits, append(block, s.billedDN()...))
	case bridge, redirect:
		s.heard = s.heard && (s.onOSNC || s.answered) // until answer, any other leg has told nothing
		s.announce()
		s.describeTo(&far)
	}
	s.awaitPreviousOffice()
	s.call.Send(calling, &far)
}

func (s *session) awaitPreviousOffice() {
	s.sw.Start(&s.patience, s.parameter("RLT_TIMEOUT").Duration())
}

// describeTo gives a FAR what the previous office needs to complete and bill the call.
func (s *session) describeTo(far *isup.Message) {
	const overseas, identityBits = 40, 21
	classCharge := map[string]byte{"sent_paid": 20, "collect": 21, "third": 22, "card": 22}[s.billing]
	if s.international {
		classCharge += overseas
	}
	if len(s.reference) > 0 {
		far.Set(isup.CallReference, s.reference)
	}
	far.Set(isup.CalledPartyNumber, encodeNumber(nil, s.expand(s.called), s.international))
	far.Set(isup.ChargeNumber, encodeNumber(nil, cmp.Or(s.billedDN(), s.billed[:min(len(s.billed), numberLength)], s.calling), false))
	identity, _ := isup.ParseDigits(strconv.FormatUint(s.call.ID()%(1<<identityBits), 10))
	far.Set(isup.GenericDigits, identity.Append([]byte{byte(identity.Len()%2)*oddBCD | callIdentity}))
	far.Set(isup.OperatorInformation, []byte{0, 0, classCharge, 0})
}

func (s *session) requestAnswered(m *isup.Message) {
	switch {
	case len(s.requests) == 0 || m.Fixed[0] != s.requests[0]:
		s.sw.Report(engine.Fault{Kind: engine.Unexpected, Detail: m.Type.String() + " answers no request: ignored"})
	case m.Type == isup.FRJ:
		s.keepCall()
	case len(s.requests) > 1:
		s.requests = slices.Clone(s.requests[1:])
		s.sendRequest()
	default:
		s.requests, s.handedBack = nil, true
		s.call.Facts.Called = s.called
		s.describe("handback")
		s.awaitPreviousOffice() // which releases the legs
	}
}

// keepCall gives up the handback, and floats the call here.
func (s *session) keepCall() {
	if s.awaitsBridge() && s.purpose == "" {
		s.end(normalClearing)
		return
	}
	s.requests = nil
	s.sw.Stop(&s.patience)
	s.float()
}
