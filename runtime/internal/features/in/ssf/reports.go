package ssf

import (
	"strings"
	"time"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss7/relation"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// What a control function is told of a call (6.4.2.25, 6.4.3).

// attached says that the node has a specialized resource: its media gateway.
var attached = inap.Of([]byte{1})

// triggerTypes has INAP's name for the types that it calls otherwise. A digit string has none.
var triggerTypes = map[string]string{"bri_feature_activation": "feature_activation", "public_feature_code": "vertical_service_code"}

// operation returns the point's own operation if the peer's datafill asks for those, and else the general one.
func (r *relationship) operation(at rules.Point, general inap.Operation) inap.Operation {
	if op, has := inap.Point(at).Specific(); has && r.peer.Flows() == std.INPEERFlowsDpSpecific {
		return op
	}
	return general
}

// initial is the report of a trigger.
func (r *relationship) initial(c *engine.Call, q *rules.Query, held restraint) (inap.Operation, *inap.CallData) {
	op, d := r.operation(c.At(), inap.InitialDP), r.describe(c)
	d.Gapped, d.ResourceAttached = held.gap, attached
	if relation.IsETSI(r.peer) {
		d.Dialled.Set, d.Group.Set = false, false
		return op, d
	}
	d.Extended = q.Service != nil
	d.Mode, d.Assignment = inap.Of(inap.Interrupted), inap.Of(q.Category)
	if q.Mode == rules.Notify {
		d.Mode.Value = inap.NotifyAndContinue
	}
	switch name := q.Type; {
	case strings.HasPrefix(name, "specific_"):
	case name == "customized_dialling_plan" && std.DialCode(c.Policy(), c.Facts.Called).Kind() == std.DIALCODEKindAccess:
		d.Trigger = inap.ParseTriggerType("customized_access")
	case name == "customized_dialling_plan":
		d.Trigger = inap.ParseTriggerType("customized_intercom")
	case triggerTypes[name] != "":
		d.Trigger = inap.ParseTriggerType(triggerTypes[name])
	default:
		d.Trigger = inap.ParseTriggerType(name)
	}
	if op != inap.InitialDP {
		addOrigin(c, d)
	}
	return op, d
}

// describe gives what both a trigger's report and an event's may have.
func (r *relationship) describe(c *engine.Call) *inap.CallData {
	f, iam, d := &c.Facts, c.Received(), r.layer.Reports.Take()
	d.ServiceKey, d.Point, d.Called, d.Calling = inap.Of(r.key), inap.Of(inap.Point(c.At())), inap.National(f.Called), inap.National(f.Calling)
	d.Category, d.Bearer.Capability, d.Forward = inap.Of(f.Category), inap.Of(iam.Variable[0]), inap.Of(iam.Fixed[1:3])
	d.Carrier, d.Cause = inap.Signals(f.Carrier), inap.Optional[int]{Value: f.Cause, Set: f.Cause != 0}
	d.Called.Value.Nature, d.Calling.Value.Screening = uint8(f.Nature), isup.ScreeningNetworkProvided
	if f.Restricted {
		d.Calling.Value.Presentation = isup.PresentationRestricted
	}
	if d.Calling.Set {
		d.Calling.Value.Nature = callingNature(&iam, f.Calling)
	}
	if c.Dialled() != f.Called {
		d.Dialled = inap.National(c.Dialled())
	}
	if f.Group != "" {
		d.Group = inap.Of([]byte(f.Group))
	}
	if f.OriginalCalled != "" || f.Redirecting != "" {
		d.OriginalCalled, d.Redirecting = inap.National(f.OriginalCalled), inap.National(f.Redirecting)
		d.Information.Value, d.Information.Set = iam.Find(isup.RedirectionInformation)
	}
	if s, has := engine.CompanionOf[*segment](c); has && s.answered != 0 && pointBits(c.At())&(answers|beforeAnswer) == 0 {
		d.ConnectTime = inap.Of(tenths(s.answered, r.sw.Now()))
	}
	if c.At() == rules.OMidCall || c.At() == rules.TMidCall {
		const featureActivation = 2
		d.Feature = inap.Of(featureActivation)
	}
	return d
}

// callingNature tells a caller abroad from the rest. A number that the node has put in is national.
func callingNature(iam *isup.Message, calling string) uint8 {
	var received isup.Number
	value, _ := iam.Find(isup.CallingPartyNumber)
	if received.Decode(value) == nil && received.Nature == isup.NatureInternational && received.Digits.String() == calling {
		return isup.NatureInternational
	}
	return isup.NatureNational
}

func tenths(from, to engine.Instant) int { return int(time.Duration(to-from) / (time.Second / 10)) }

// addOrigin adds what only a trigger's DP-specific report has.
func addOrigin(c *engine.Call, d *inap.CallData) {
	d.Charge, d.Dialled = inap.National(c.Facts.Charge), inap.National(c.Dialled())
	side := engine.Calling
	if c.At().Terminating() {
		side = engine.Called
	}
	if options := std.Options(c.Policy(), c.Trunk(side)); options.HasFacility() {
		d.Facility.TrunkGroup, d.Member = inap.Of(options.Facility()), inap.Optional[int]{Value: int(c.CIC(side)), Set: c.Has(side)}
	}
	code := std.DialCode(c.Policy(), c.Dialled())
	unknownPlan := inap.Of(inap.Number{Digits: inap.Signals(code.Code()).Value})
	switch code.Kind() {
	case std.DIALCODEKindPrefix:
		d.Prefix = inap.Of(unknownPlan.Value.Digits)
	case std.DIALCODEKindFeature:
		d.FeatureCode = unknownPlan
	case std.DIALCODEKindAccess:
		d.AccessCode = unknownPlan
	}
}

// report tells of the event in hand.
func (r *relationship) report(mode inap.Mode) {
	c := r.segment.call
	op, d := r.operation(c.At(), inap.EventReportBCSM), r.describe(c)
	if op == inap.EventReportBCSM { // a service on this node must see no more than one elsewhere would
		*d = inap.CallData{Point: d.Point, Called: d.Called, Cause: d.Cause, ConnectTime: d.ConnectTime, Correlation: inap.Signals(r.correlation)}
		d.Called.Set = c.At() <= rules.AnalysedInfo
		d.Cause.Set = d.Cause.Set && (r.extended || pointBits(c.At())&(noAnswers|abandons) == 0)
		d.Extended = r.extended
		d.Leg = inap.Of(inap.CallingLeg + inap.Leg(sideAt(c)))
	} else {
		d.Calling.Set, d.Category.Set, d.Carrier.Set, d.Dialled.Set, d.Group.Set, d.Bearer, d.Redirection = false, false, false, false, false, inap.Bearer{}, inap.Redirection{}
		d.Leg, d.Extended = inap.Of(inap.CallingLeg+inap.Leg(sideAt(c))), r.extended
	}
	d.Mode = inap.Of(mode)
	r.dialogue.Invoke(op, d)
}
