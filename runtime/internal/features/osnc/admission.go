package osnc

import (
	"cmp"
	"strconv"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/pick"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// Admission decides which calls are served, and takes those over.
func (s *Service) Admission(p *rules.Policy) engine.Logic {
	a := &admission{Service: s, trunks: map[string]trunkKind{}}
	unasked := std.OSNCADM.Find(p, false, false, std.OSNCADMCarrierNone, false, false)
	for _, t := range p.Trunks {
		if row := std.ISUPTRK.Find(p, t.Name); std.TypeOf(t) == std.TrunkTypeTOPS || row.Found() && (row.Dnlkup() || unasked.Action() != std.OSNCADMActionNoserv) {
			a.trunks[t.Name] = alwaysExamined
		} else if row.Found() {
			a.trunks[t.Name] = analysed
		}
	}
	for row := range std.OSSCAT.Rows(p) {
		a.special[row.OLI()] = row.Class() != std.OSSCATClassStation
	}
	return a
}

type admission struct {
	*Service
	trunks  map[string]trunkKind
	special [256]bool // by OLI
}

type trunkKind uint8

const (
	neverServed    trunkKind = iota
	analysed                 // OSNCADM does not serve its ordinary calls
	alwaysExamined           // even an ordinary call may need an operator
)

// isOrdinary reports whether nothing about a call asks for an operator or requires one. Admission has looked up
// once, for the whole policy, what the tables say of such a call.
func (a *admission) isOrdinary(c *engine.Call, at rules.Point) bool {
	f := &c.Facts
	dialledForService := f.Nature >= isup.NatureOperatorCode || f.Carrier != ""
	signalledForService := c.Carries(isup.ServiceActivation) || c.Carries(isup.LocalServiceProvider)
	if dialledForService || signalledForService || a.special[uint8(f.OLI)] {
		return false
	}
	if at == rules.CollectedInfo {
		return true
	}
	first := c.FirstRoute()
	return first == nil || first.Kind != rules.ToService
}

// citeOrdinary shows a trace the rows from which Admission knew that an ordinary call is not served. It decides nothing.
func citeOrdinary(c *engine.Call, at rules.Point) {
	f := &c.Facts
	switch {
	case !c.Tracing():
	case at == rules.CollectedInfo && f.OLI != rules.NoOLI:
		std.OSSCAT.Lookup(c, f.OLI)
	case at == rules.AnalysedInfo && !f.Emergency:
		std.ISUPTRK.Lookup(c, f.Trunk)
		c.Evaluator().Used(std.TOPEATRK.Find(c.Policy(), f.Trunk).Row)
		std.OSNCADM.Lookup(c, false, false, std.OSNCADMCarrierNone, false, false)
	}
}

func (a *admission) Armed(at rules.Point) bool {
	return len(a.trunks) > 0 && (at == rules.CollectedInfo || at == rules.AnalysedInfo)
}

// Meet settles at collected_info a call whose signalling shows it to be served, and any other once its
// digits are translated. An emergency call is served only if they lead to TOPS.
func (a *admission) Meet(c *engine.Call, at rules.Point) (proceed rules.Decision) {
	f := &c.Facts
	kind := a.trunks[f.Trunk]
	if kind == neverServed || !c.Unclaimed() {
		return proceed
	}
	if kind == analysed && a.isOrdinary(c, at) {
		citeOrdinary(c, at)
		return proceed
	}
	call := a.examine(c)
	settledEarly := (call.requested || call.required) && f.Nature != isup.NatureOperatorCode && !f.Emergency && !f.Translated
	if settledEarly != (at == rules.CollectedInfo) {
		return proceed
	}
	var route std.TOPSRow
	if at == rules.AnalysedInfo {
		if first := c.FirstRoute(); first != nil && first.Kind == rules.ToService {
			route = std.TOPS.Typed(first.Row)
		} else if f.Emergency {
			return proceed
		}
	}
	return call.admit(route)
}

// Serve takes a call that a rule sends to TOPS, or that overflows there.
func (a *admission) Serve(c *engine.Call, service rules.Row) (proceed rules.Decision) {
	if a.trunks[c.Facts.Trunk] == neverServed {
		return proceed
	}
	return a.examine(c).admit(std.TOPS.Typed(service))
}

// candidate is a call that may yet be served.
type candidate struct {
	*session
	received            signalled
	requested, required bool
}

// examine logs and traces only at collected_info, where it first sees a call.
func (a *admission) examine(c *engine.Call) candidate {
	f, eval, isFirst := &c.Facts, c.Evaluator(), c.At() == rules.CollectedInfo
	s, sig := a.newSession(c), readSignalled(c.Received())
	if sig.osnc && !std.OSEA0013.Enabled(c.Policy()) {
		sig.osnc, sig.holdOffered, sig.intercept = false, false, ""
		if isFirst {
			a.sw.Log("TOPS614", "OSNC SOC not enabled", "ckt", f.Trunk+" "+strconv.Itoa(int(c.CIC(calling))))
		}
	}
	trace := eval.Trace
	if !isFirst {
		eval.Trace = nil
	}
	s.classify(&sig)
	eval.Trace = trace
	return candidate{
		session: s, received: sig,
		requested: f.Nature >= isup.NatureOperatorCode && f.Nature <= isup.NatureOperatorOnly || s.subtype != "",
		required:  s.coin || s.class == std.OSSCATClassHotel || s.class == std.OSSCATClassRestricted || s.calling == "" && s.isTOPSTrunk(),
	}
}

func (s *session) isTOPSTrunk() bool {
	return std.TypeOf(s.call.Policy().Trunk(s.call.Facts.Trunk)) == std.TrunkTypeTOPS
}

// classify finds who the caller is, and of what class.
func (s *session) classify(sig *signalled) {
	c, f := s.call, &s.call.Facts
	s.osnc, s.dialPulse, s.language = sig.osnc, sig.dialPulse, f.Category
	s.class, s.calling = std.OSSCATClassStation, cmp.Or(f.Charge, f.Calling)
	if f.OLI != rules.NoOLI {
		s.class = cmp.Or(std.OSSCAT.Lookup(s.call, f.OLI).Class(), s.class)
	}
	if s.class == std.OSSCATClassONI || s.class == std.OSSCATClassANIF {
		s.calling = ""
	} else if s.isTOPSTrunk() {
		s.calling = billCodesOf(c).identify(s.calling, f.Nature == isup.NatureOperatorOnly)
		c.Details.Originating = s.calling
	}
	if s.class == std.OSSCATClassRestricted || std.ISUPTRK.Find(c.Policy(), f.Trunk).Dnlkup() {
		if class := std.OSSCATClass(std.DNSCRN.Lookup(s.call, s.calling).Class()); class == std.OSSCATClassCoin || class == std.OSSCATClassHotel {
			s.class = class
		}
	}
	s.coin = s.class == std.OSSCATClassCoin
	s.subtype = sig.intercept
	isIntercepted := s.class == std.OSSCATClassRegular || s.class == std.OSSCATClassBlank || s.class == std.OSSCATClassTrouble
	if isIntercepted {
		s.subtype = cmp.Or(s.subtype, std.INTCPTSubtype(s.class))
	}
}

func (s candidate) admit(route std.TOPSRow) (proceed rules.Decision) {
	c, f, sig := s.call, &s.call.Facts, &s.received
	requested, required := s.requested, s.required || route.Found()
	c.Evaluator().Used(route.Row)
	trunk, own := std.ISUPTRK.Lookup(s.call, f.Trunk), std.TOPEATRK.Find(c.Policy(), f.Trunk)
	c.Evaluator().Used(own.Row)
	s.carrier, s.carrierCall, s.selection = cmp.Or(f.Carrier, sig.carrier), f.Carrier != "", sig.selection
	if !s.carrierCall && trunk.Conntype() != std.ISUPTRKConntypeNone && trunk.Cartype() == std.ISUPTRKCartypeIec && (requested || required) {
		s.carrierCall = true
		if s.carrier == "" {
			s.carrier, s.selection = own.CarrierKey(), presubscribed
		}
	}
	carrier, agreement := std.TOPEACARRow{}, std.OSNCADMCarrierNone
	if s.carrierCall {
		carrier = std.TOPEACAR.Lookup(s.call, s.carrier)
		agreement = pick.If(carrier.Opserv() == std.TOPEACAROpservServ, std.OSNCADMCarrierServ, std.OSNCADMCarrierNoserv)
	}
	direct := own.Hotel() && s.class == std.OSSCATClassHotel || own.Zerominus() && f.Nature == isup.NatureOperatorOnly
	action := std.OSNCADM.Lookup(s.call, requested, required, agreement, direct, s.coin).Action()
	c.Details.Provider = sig.provider
	if action == std.OSNCADMActionNoserv || action == std.OSNCADMActionTransfer && !s.osnc {
		if s.carrierCall {
			f.Carrier, c.Details.CallCode = s.carrier, carrier.Callcode()
		}
		return proceed
	}
	if f.Bearer != "speech" && f.Bearer != "audio" {
		return rules.Decision{Verb: rules.Release, Cause: isup.BearerNotImplemented}
	}
	s.toCarrier = action == std.OSNCADMActionTransfer
	s.takeOver(sig, route)
	return proceed
}

func (s *session) takeOver(sig *signalled, route std.TOPSRow) {
	c, f := s.call, &s.call.Facts
	callType := std.CallTypeNP
	if !s.isSignalledAsServed() {
		callType = cmp.Or(c.Pretranslated().Calltype(), callType)
	}
	s.origination = std.OSNCORIG.Lookup(s.call, sig.intercept != "", string(s.class), route.Origination() != "", sig.prefix, callType, f.Nature).Origination()
	if s.origination == std.OriginationRoute {
		s.origination = cmp.Or(route.Origination(), std.OriginationDD)
	}
	s.called, s.international = f.Called, f.Nature == isup.NatureInternational || f.Nature == isup.NatureInternationalOperator
	if s.origination == std.OriginationSLRN {
		s.specialLRN = f.LRN
	}
	f.LRN, f.Translated, f.OutTrunk = "", false, ""
	if f.Calling == "" && std.ISUPTRK.Find(c.Policy(), f.Trunk).Ani2cli() {
		f.Calling = f.Charge
	}
	if s.origination == std.OriginationINTC {
		s.subtype = cmp.Or(s.subtype, std.INTCPTSubtypeRegular)
		s.referral = std.INTCPT.Lookup(s.call, s.expand(s.called), s.subtype).Referral()
	}
	if s.calling == "" {
		s.display = billCodesOf(c).display()
	}
	s.hold = sig.holdOffered && s.origination != std.OriginationINTC && s.origination != std.OriginationInward && !s.isReorigination()
	c.Control(s)
}

// isSignalledAsServed reports whether the call is taken over before translation.
func (s *session) isSignalledAsServed() bool { return s.call.At() == rules.CollectedInfo }
