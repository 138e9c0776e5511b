package osnc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/pick"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/store"
)

// A position as the services platform of release link trunks (297-2621-345).

// platform is what a position has prepared for the switch that will bill the call.
type platform struct {
	// digits are generic digits, as an optional part. The next request or IAM takes them.
	digits      []byte
	information []byte // operator information, but for the entry code
	adjustment  []byte
	asking      bool // the request in hand is the position's own

	// calledFirst marks a callback. Its called party then has the calling leg, whose reference this is.
	calledFirst    bool
	firstReference []byte
	adjusting      bool // while the adjustment's record is written
}

func (p *platform) platformFields(f *store.Fields) {
	for _, octets := range [...]*[]byte{&p.digits, &p.information, &p.adjustment, &p.firstReference} {
		store.Text(f, octets)
	}
	store.Flag(f, &p.asking)
	store.Flag(f, &p.calledFirst)
}

func (s *session) office(name string) bool { return s.sw.Policy().Parameter("OFCVAR", name).Bool() }

func (s *session) isPlatformOn(trunk string) bool {
	return s.office("RLT_EOPS_SWITCH") && s.call.Policy().Options(trunk).Get("rlt").Bool() && s.call.Policy().Enabled("URLT0001")
}

func (s *session) isPlatform() bool { return s.isPlatformOn(s.call.Trunk(s.firstLeg())) }

// firstLeg is the side of the original caller, where requests go.
func (s *session) firstLeg() engine.Side {
	if s.calledFirst {
		return called
	}
	return calling
}

func (s *session) identity() int { return int(s.call.ID() % uint64(isup.CallIdentity.Most()+1)) }

var reoriginationTypes = map[string]int{"normal": isup.NormalReorigination, "boomerang": isup.BoomerangReorigination, "none": isup.NoReorigination}

// answerAsPlatform follows the ACM.
func (s *session) answerAsPlatform() {
	anm := isup.Message{Type: isup.ANM}
	if s.call.Policy().Enabled("URLT0002") {
		kind := reoriginationTypes[strings.ToLower(s.sw.Policy().Parameter("OFCVAR", "RLT_ANM_REORIG_TYPE").Text)]
		anm.Set(isup.CallReference, isup.ReferredReorigination.Put(isup.Reference(s.identity(), s.call.Policy().Office.PointCode), kind))
		anm.Set(isup.OperatorInformation, isup.ReoriginationType.Put(make([]byte, isup.OperatorInformationInANM), kind))
	}
	s.call.Send(calling, &anm)
}

// requestedQueue is the queue that the switch has asked for, if XFROPSEL has it.
func (s *session) requestedQueue() string {
	iam := s.call.Received()
	if number := iam.Generic(isup.AlternateQueue); number != nil && s.isPlatform() {
		return s.call.Lookup("XFROPSEL", strconv.Itoa(number.Number())).Get("queue").Text
	}
	return ""
}

// describeArrival tells a position what the switch has said of the call's past.
func (s *session) describeArrival(e *port.Event) {
	iam := s.call.Received()
	selection, _ := iam.Find(isup.TransitNetworkSelection)
	e.Boomerang = len(selection) > 0 && selection[0]&isup.Boomerang != 0
	e.Previous, e.Treatment = iam.Generic(isup.PreviousCall).Spelling(), iam.Generic(isup.TreatmentCode).Number()
	if state := iam.Generic(isup.ContextAvailable); state != nil {
		e.Context = [...]string{"originating", "talking", "disconnect"}[min(state.Number(), 2)]
	}
}

// markLeg asks the switch for a reference to the leg, so that it can be bridged later.
func (o *outgoing) markLeg() {
	isPlatform := o.isPlatformOn(o.trunk.Name)
	if !isPlatform && find(o.call, "ISUPTRK", o.trunk.Name).Get("rlt").Text != "RLT_FAR" || o.purpose != completion && o.purpose != back {
		return
	}
	mark := pick.If[byte](isPlatform && (o.isDelay() || o.purpose == back), isup.CallbackLeg, isup.SecondLeg)
	if o.optional = isup.AppendParameter(o.optional, isup.SupplementaryLine, []byte{mark}); isPlatform {
		o.optional = append(o.optional, o.digits...)
	}
}

var billingDigits = map[string]byte{
	"billnum": isup.BillingNumber, "univacc": isup.UniversalAccess, "pindigs": isup.PersonalID, "acctcd": isup.AccountCode,
	"room": isup.RoomNumber, "guest": isup.GuestName,
}

func (s *session) keyBillingDigits(c *port.Command) error {
	const mostText = 24
	kind := billingDigits[c.Party]
	digits, _ := isup.ParseDigits(c.Number)
	value := isup.GenericBCD(kind, digits)
	if kind == isup.GuestName {
		value = isup.GenericText(kind, c.Text)
	}
	if len(value.Octets()) == 0 || len(value.Octets()) > mostText {
		return fmt.Errorf("key %s needs a number, or for guest a text of up to %d octets", c.Party, mostText)
	}
	held := isup.Message{Optional: s.digits}
	held.Remove(func(_ isup.Code, old []byte) bool { return isup.DigitsType.Of(old) == int(kind) })
	s.digits = isup.AppendParameter(held.Optional, isup.GenericDigits, value)
	return nil
}

// choose notes a command's wishes for reorigination and for the answer to time from.
func (s *session) choose(c *port.Command) error {
	kind, isKind := reoriginationTypes[c.Reorigination]
	answer := map[string]int{"first": isup.FirstAnswer, "last": isup.LastAnswer}[c.Answer]
	if c.Reorigination != "" && !isKind || c.Answer != "" && answer == 0 {
		return errors.New("reorigination is normal, boomerang or none, and answer is first or last")
	}
	if isKind {
		s.information = isup.ReoriginationType.Put(s.information, kind)
	}
	if answer != 0 {
		s.information = isup.AnswerBilling.Put(s.information, answer)
	}
	return nil
}

// attachPrepared gives a request what the position has prepared.
func (s *session) attachPrepared(far *isup.Message, entryCode int) {
	information := append(slices.Clone(s.information), make([]byte, isup.OperatorInformationInFAR-len(s.information))...)
	information = isup.OperatorNumber.Put(isup.EntryCode.Put(information, entryCode), find(s.call, "TOPSPOS", s.handledBy).Get("number").Int)
	if s.billing == "third" && entryCode != 0 { // the caller must not make more calls at the third party's cost
		information = isup.ReoriginationType.Put(information, isup.NoReorigination)
	}
	far.Replace(isup.OperatorInformation, information)
	far.Optional = append(far.Optional, s.digits...)
	s.information = isup.AnswerBilling.Put(s.information, 0)
	if len(s.adjustment) > 0 {
		far.Set(isup.ChargeAdjustment, s.adjustment)
	}
}

var facilityNames = map[string]byte{
	"start_billing": isup.StartBilling, "cancel_billing": isup.CancelBilling, "restart_billing": isup.RestartBilling, "billing_data": isup.BillingData,
	"reorigination": isup.Reorigination, "store_context": isup.StoreContext, "fetch_context": isup.FetchContext, "ogt": isup.RequestNumber,
}

// request sends one FAR, whose reply comes as an event.
func (s *session) request(c *port.Command) error {
	const mostContext = 100
	facility, known := facilityNames[c.Facility]
	key, keyErr := strconv.ParseUint(c.OGT, 10, 8)
	switch {
	case !known:
		return errors.New("facility is one of " + strings.Join(slices.Sorted(maps.Keys(facilityNames)), ", "))
	case facility == isup.StoreContext && (c.Text == "" || len(c.Text) > mostContext):
		return fmt.Errorf("a context block is a text of 1 to %d octets", mostContext)
	case facility == isup.RequestNumber && keyErr != nil:
		return errors.New("ogt is a key from 0 to 255")
	}
	if err := s.choose(c); err != nil {
		return err
	}
	far := isup.Message{Type: isup.FAR, Fixed: []byte{facility}}
	switch facility {
	case isup.StoreContext:
		far.Set(isup.GenericDigits, isup.GenericOctets(isup.ContextBlock, []byte(c.Text)...))
	case isup.RequestNumber:
		far.Set(isup.GenericDigits, isup.GenericOctets(isup.OGTKey, byte(key)))
	case isup.FetchContext:
	default:
		s.attachPrepared(&far, 0)
	}
	s.requests, s.asking = []byte{facility}, true
	s.transmit(&far)
	return nil
}

// tellReply ends the position's own request. A nil reply is none in time.
func (s *session) tellReply(reply *isup.Message) {
	e := port.Event{Kind: "rejected", Cause: isup.TimerExpiry}
	for name, facility := range facilityNames {
		if facility == s.requests[0] {
			e.Facility = name
		}
	}
	var why isup.Cause
	if reply != nil && reply.Type == isup.FAA {
		e.Kind, e.Cause = "accepted", 0
		e.Text, e.Number = strings.ToValidUTF8(string(reply.Generic(isup.ContextBlock).Octets()), "?"), reply.Generic(isup.OGTNumber).String()
	} else if reply != nil && why.Decode(reply.Variable[0]) == nil {
		e.Cause = int(why.Value)
	}
	s.requests, s.asking = nil, false
	s.sw.Start(&s.patience, s.parameter("POSITION_HOLD_LIMIT").Duration())
	s.tell(e)
}

var adjustmentTypes = map[string]int{"wrong_number": 0, "cancel": 1, "poor_transmission": 2, "cut_off": 5, "manually_rated": 6, "change_billing": 7}

// adjust credits some cents, some whole minutes or else the entire call. It has an OSR of its own here.
func (s *session) adjust(c *port.Command) error {
	const minutes, money, entire, mostCents, mostSeconds = 1, 2, 3, 9999, 99 * 60
	kind, known := adjustmentTypes[c.Class]
	if !known || c.Cents > mostCents || c.Seconds > mostSeconds || c.Seconds%60 != 0 || c.Cents > 0 && c.Seconds > 0 {
		return fmt.Errorf("adjust takes a class (%s), and up to %d cents or 99 whole minutes",
			strings.Join(slices.Sorted(maps.Keys(adjustmentTypes)), ", "), mostCents)
	}
	now := s.sw.Now().Time().In(s.call.Policy().Office.Zone)
	value := isup.AdjustmentHour.Put(isup.AdjustmentMinute.Put(nil, now.Minute()), now.Hour())
	value = isup.AdjustmentIndicator.Put(value, cmp.Or(min(c.Cents, 1)*money, min(c.Seconds, 1)*minutes, entire))
	value = isup.AdjustmentAmount.Put(isup.AdjustmentType.Put(value, kind), c.Cents+c.Seconds/60)
	s.adjustment, s.adjusting = isup.AdjustmentEntry.Put(value, s.entryCode()), true
	s.call.Record()
	s.adjusting = false
	return nil
}

// Bill implements engine.Companion.
func (s *session) Bill(r *store.BillingRecord) {
	if s.adjusting {
		r.Details = store.Details{Service: "adjustment", Operator: s.handledBy}
		r.Link = &store.ReleaseLink{OSR: true, Adjustment: s.adjustment, PlatformCall: strconv.Itoa(s.identity()), Start: r.Seized}
	}
}
