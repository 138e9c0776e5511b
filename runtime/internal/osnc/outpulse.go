package osnc

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/pick"
	"github.com/cordboard/cordboard/runtime/internal/port/positionport"
	"github.com/cordboard/cordboard/store"
)

// attemptPurpose is why the called side is in use. The values are part of the store's format.
type attemptPurpose string

const (
	completion attemptPurpose = "completion"
	inward     attemptPurpose = "inward"
	third      attemptPurpose = "third"
	verify     attemptPurpose = "verify"
	back       attemptPurpose = "back"
	transfer   attemptPurpose = "transfer"
)

// Values of the carrier selection.
const presubscribed, enteredByOperator = 1, 4

const carrierLength = 4

// attempt is the called side. The zero value is none.
type attempt struct {
	purpose             attemptPurpose
	onOSNC, holdOffered bool
	handedOver          bool // to the next office's operator

	heard            bool // the far end has sent indicators
	backward         [2]byte
	optionalBackward byte
	announced        bool // the caller has had them
	answered         bool
	cutThrough       bool
	calledOnHook     bool
	reference        []byte // of the leg, at an office that can bridge it

	aim lnp.Aim
	// displaced is the party's own result, while its place is lent to another number's.
	displaced *store.Portability
}

// Aim implements lnp.Served.
func (s *session) Aim() lnp.Aim { return s.aim }

func (s *session) outpulseCommand(c *positionport.Outpulse) error {
	var purpose attemptPurpose
	number := s.called
	aim := lnp.Aim{Party: lnp.Called}
	switch c.Purpose {
	case positionport.Callback:
		if s.call.Has(calling) || s.calling == "" || number == "" {
			return errors.New("a callback needs both numbers, and a caller who is not on the line")
		}
		purpose, aim.First, s.calledFirst = back, true, true
	case positionport.Completion:
		purpose = completion
		if s.calledFirst {
			number, aim.Party, aim.First = s.calling, lnp.Calling, true
		} else if c.OGT != "" {
			row := s.call.Lookup("OGT", strings.ToUpper(c.OGT))
			if row.Table() == nil {
				return fmt.Errorf("OGT has no row %.64q", c.OGT)
			}
			if number, aim.First, s.international = row.Get("number").Text, true, false; !row.Get("billnum").Bool() {
				aim.Exemption = "the OGT number is not billable"
			}
			s.called = number
		}
	case positionport.Inward:
		purpose = inward
		number, aim.Exemption = cmp.Or(c.Number, number), "the call is to another operator"
	case positionport.Verify:
		purpose = verify
		aim.First = true
	case positionport.AskThirdParty:
		purpose = third
		if number, aim.Party, aim.First = s.billed, lnp.Billing, true; s.billing != positionport.ThirdNumber {
			return errors.New("the call is not billed to a third number")
		}
	case positionport.Back:
		purpose = back
		if number, aim.Party, aim.First = cmp.Or(s.call.Facts.Calling, s.calling), lnp.Calling, true; s.call.Has(calling) {
			return errors.New("the caller is on the line")
		}
	default:
		return errors.New("purpose is completion, inward, third, verify, back or callback")
	}
	if number == "" {
		return errors.New("there is no number to call; key one first")
	}
	s.outpulse(purpose, number, aim)
	return nil
}

func (s *session) transferCommand(c *positionport.Transfer) error {
	if c.Carrier != "" {
		if err := s.keyCarrier(c.Carrier); err != nil {
			return err
		}
	}
	if s.chooseCarrier(); s.carrier == "" {
		return errors.New("the call has no carrier; name one")
	}
	s.carrierCall, s.floated, s.wasFloated = true, true, true
	s.leavePosition(positionport.Transferred)
	s.outpulse(transfer, s.called, lnp.Aim{Party: lnp.Called})
	return nil
}

// outpulse begins an attempt, which is translated with the call's data as they are now.
func (s *session) outpulse(purpose attemptPurpose, number string, aim lnp.Aim) {
	c, f, kind := s.call, &s.call.Facts, s.operatorType(purpose)
	aim.Scheme, aim.Delay = s.scheme(kind), s.isDelay()
	f.Called, f.LRN, f.Translated, f.Carrier = number, "", false, ""
	_, c.Pretranslator = s.operatorTranslation(kind)
	switch purpose {
	case completion:
		s.prepareCompletion(&aim)
	case verify:
		f.Called = aim.Scheme.Expand(c, number)
	default:
	}
	if purpose != third && purpose != back {
		c.Details.Terminating = aim.Scheme.Expand(c, pick.If(s.calledFirst, s.called, f.Called))
		s.describe(string(purpose))
	}
	if s.carrierCall && (purpose == completion || purpose == transfer) {
		f.Carrier = s.carrier
	}
	s.attempt = attempt{purpose: purpose, aim: aim}
	if own := c.Details.Portability[aim.Party]; purpose == inward || purpose == back && number != s.calling && !s.calledFirst {
		s.displaced = &own
	}
	s.save()
	c.Outpulse()
}

func (s *session) prepareCompletion(aim *lnp.Aim) {
	f := &s.call.Facts
	if s.international {
		aim.Exemption = "the number is international"
	} else if row := s.call.Lookup("TOLLFREE", f.Called); row.Table() != nil {
		if aim.Exemption = "the number is toll-free"; row.Get("nsc").Text == "800P" && s.parameter("NSC_800PLUS_QUERY_AT_POSITION").Bool() {
			f.Called = row.Get("routing").Text
		}
		return
	}
	if s.routeOn != "" {
		f.Called, f.LRN, f.Translated = s.expand(f.Called), s.routeOn, true
	}
	if s.origination == "INTC" {
		s.lnpOfIntercepted()
	}
	if !s.carrierCall && s.leavesLATA() {
		s.chooseCarrier()
		s.carrierCall = s.carrier != ""
	}
}

// lnpOfIntercepted treats the old number as the caller. The attempt does not wait for the answer.
func (s *session) lnpOfIntercepted() {
	if pending := s.lnp.Resolve(s.call, lnp.Need{Party: lnp.Calling, Number: s.calling}); pending != nil {
		pending.Done = s.save
	}
}

// leavesLATA is LATA screening, which goes by the directory numbers and never by an LRN.
func (s *session) leavesLATA() bool {
	if s.international || s.call.Policy().Table("LATAXLA").Len() == 0 {
		return s.international
	}
	from, to := s.call.Lookup("LATAXLA", s.calling).Get("lata").Text, s.call.Lookup("LATAXLA", s.expand(s.called)).Get("lata").Text
	return from != "" && to != "" && from != to
}

func (s *session) chooseCarrier() {
	if s.carrier == "" {
		s.carrier, s.selection = s.call.Lookup("DNPIC", s.calling).Get("carrier").Text, presubscribed
	}
	if s.carrier == "" {
		s.carrier = s.call.Lookup("TOPEATRK", s.call.Facts.Trunk).Get("carrier").Text
	}
}

// operatorType is the key of OPRTRANS.
func (s *session) operatorType(purpose attemptPurpose) string {
	switch {
	case purpose == verify || purpose == third:
		return strings.ToUpper(string(purpose))
	case s.international && purpose != back:
		return "OVERSEAS"
	case s.isDelay():
		return "DELAY"
	}
	return "OPERATOR"
}

func (s *session) operatorTranslation(kind string) (sts, pretranslator string) {
	eval := s.call.Evaluator()
	if info := find(s.call, "OPRINFO", strings.Replace(kind, "VERIFY", "BLV", 1)); info.Get("enhxla").Bool() && info.Get("xlagrp").Text != "" {
		plan := info.Get("xlagrp").Target
		eval.Used(info)
		eval.Used(plan)
		return plan.Get("sts").Text, plan.Get("operprtn").Text
	}
	row := find(s.call, "OPRTRANS", kind)
	eval.Used(row)
	return row.Get("sts").Text, row.Get("prtnm").Text
}

// scheme is the incoming trunk group's, and failing that the operator's.
func (s *session) scheme(kind string) (scheme lnp.Scheme) {
	npa := "DELAY_SPECIFIED_SNPA"
	if !s.isDelay() {
		scheme, npa = lnp.SchemeOf(s.call.Policy(), s.call.Facts.Trunk), "OPR_SPECIFIED_SNPA"
	}
	sts, _ := s.operatorTranslation(kind)
	return lnp.Scheme{STS: cmp.Or(scheme.STS, sts), NPA: cmp.Or(scheme.NPA, s.parameter(npa).Text)}
}

func (s *session) expand(number string) string {
	return s.scheme(s.operatorType(completion)).Expand(s.call, number)
}

func (s *session) expandCaller(number string) string {
	if !s.isDelay() {
		number = billCodesOf(s.call).identify(number, s.origination == "OH")
	}
	if len(number) == subscriberLength {
		return s.scheme("OPERATOR").NPA + number
	}
	return number
}
