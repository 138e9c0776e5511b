package osnc

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/pick"
)

// Admission decides which calls are served, and takes those over.
func (s *Service) Admission(p *rules.Policy) engine.Logic {
	a := &admission{Service: s, trunks: map[string]trunkKind{}}
	unasked, _ := p.Table("OSNCADM").Find("N", "N", "NONE", "N", "N")
	for _, t := range p.Trunks {
		if row, listed := p.Table("ISUPTRK").Find(t.Name); t.Type == "TOPS" || listed && (row.Get("dnlkup").Bool() || unasked.Get("action").Text != "NOSERV") {
			a.trunks[t.Name] = alwaysExamined
		} else if listed {
			a.trunks[t.Name] = analysed
		}
	}
	for row := range p.Table("OSSCAT").Rows() {
		a.special[row.Get("oli").Int] = row.Get("class").Text != "STATION"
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
		c.Lookup("OSSCAT", strconv.Itoa(f.OLI))
	case at == rules.AnalysedInfo && !f.Emergency:
		c.Lookup("ISUPTRK", f.Trunk)
		c.Evaluator().Used(find(c, "TOPEATRK", f.Trunk))
		c.Lookup("OSNCADM", "N", "N", "NONE", "N", "N")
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
	var route rules.Row
	if at == rules.AnalysedInfo {
		if first := c.FirstRoute(); first != nil && first.Kind == rules.ToService {
			route = first.Row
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
	return a.examine(c).admit(service)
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
	if sig.osnc && !c.Policy().Enabled("OSEA0013") {
		if sig.osnc, sig.holdOffered, sig.intercept = false, false, ""; isFirst {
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
		required:  s.coin || s.class == "HOTEL" || s.class == "RESTRICTED" || s.calling == "" && s.isTOPSTrunk(),
	}
}

func (s *session) isTOPSTrunk() bool { return s.call.Policy().Trunk(s.call.Facts.Trunk).Type == "TOPS" }

// classify finds who the caller is, and of what class.
func (s *session) classify(sig *signalled) {
	c, f := s.call, &s.call.Facts
	s.osnc, s.dialPulse, s.language = sig.osnc, sig.dialPulse, f.Category
	s.class, s.calling = "STATION", cmp.Or(f.Charge, f.Calling)
	if f.OLI != rules.NoOLI {
		s.class = cmp.Or(s.call.Lookup("OSSCAT", strconv.Itoa(f.OLI)).Get("class").Text, s.class)
	}
	if s.class == "ONI" || s.class == "ANIF" {
		s.calling = ""
	} else if s.isTOPSTrunk() {
		s.calling = billCodesOf(c).identify(s.calling, f.Nature == isup.NatureOperatorOnly)
		c.Details.Originating = s.calling
	}
	if s.class == "RESTRICTED" || find(c, "ISUPTRK", f.Trunk).Get("dnlkup").Bool() {
		if class := s.call.Lookup("DNSCRN", s.calling).Get("class").Text; class == "COIN" || class == "HOTEL" {
			s.class = class
		}
	}
	if s.coin, s.subtype = s.class == "COIN", sig.intercept; slices.Contains([]string{"REGULAR", "BLANK", "TROUBLE"}, s.class) {
		s.subtype = cmp.Or(s.subtype, s.class)
	}
}

func (s candidate) admit(route rules.Row) (proceed rules.Decision) {
	c, f, sig := s.call, &s.call.Facts, &s.received
	requested, required := s.requested, s.required || route.Table() != nil
	c.Evaluator().Used(route)
	trunk, own := s.call.Lookup("ISUPTRK", f.Trunk), find(c, "TOPEATRK", f.Trunk)
	c.Evaluator().Used(own)
	s.carrier, s.carrierCall, s.selection = cmp.Or(f.Carrier, sig.carrier), f.Carrier != "", sig.selection
	if !s.carrierCall && trunk.Get("conntype").Text != "NONE" && trunk.Get("cartype").Text == "IEC" && (requested || required) {
		if s.carrierCall = true; s.carrier == "" {
			s.carrier, s.selection = own.Get("carrier").Text, presubscribed
		}
	}
	carrier, agreement := rules.Row{}, "NONE"
	if s.carrierCall {
		carrier = s.call.Lookup("TOPEACAR", s.carrier)
		agreement = cmp.Or(carrier.Get("opserv").Text, "NOSERV")
	}
	direct := own.Get("hotel").Bool() && s.class == "HOTEL" || own.Get("zerominus").Bool() && f.Nature == isup.NatureOperatorOnly
	action := s.call.Lookup("OSNCADM", pick.YN(requested), pick.YN(required), agreement, pick.YN(direct), pick.YN(s.coin)).Get("action").Text
	if c.Details.Provider = sig.provider; action == "NOSERV" || action == "TRANSFER" && !s.osnc {
		if s.carrierCall {
			f.Carrier, c.Details.CallCode = s.carrier, carrier.Get("callcode").Int
		}
		return proceed
	}
	if f.Bearer != "speech" && f.Bearer != "audio" {
		return rules.Decision{Verb: rules.Release, Cause: isup.BearerNotImplemented}
	}
	s.toCarrier = action == "TRANSFER"
	s.takeOver(sig, route)
	return proceed
}

func (s *session) takeOver(sig *signalled, route rules.Row) {
	c, f := s.call, &s.call.Facts
	callType := "NP"
	if !s.isSignalledAsServed() {
		callType = cmp.Or(string(c.Pretranslated().Calltype()), callType)
	}
	s.origination = s.call.Lookup("OSNCORIG", pick.YN(sig.intercept != ""), s.class, pick.YN(route.Get("origination").Text != ""), sig.prefix, callType, strconv.Itoa(f.Nature)).Get("origination").Text
	if s.origination == "ROUTE" {
		s.origination = cmp.Or(route.Get("origination").Text, "DD")
	}
	s.called, s.international = f.Called, f.Nature == isup.NatureInternational || f.Nature == isup.NatureInternationalOperator
	if s.origination == "SLRN" {
		s.specialLRN = f.LRN
	}
	f.LRN, f.Translated, f.OutTrunk = "", false, ""
	if f.Calling == "" && find(c, "ISUPTRK", f.Trunk).Get("ani2cli").Bool() {
		f.Calling = f.Charge
	}
	if s.origination == "INTC" {
		s.subtype = cmp.Or(s.subtype, "REGULAR")
		s.referral = s.call.Lookup("INTCPT", s.expand(s.called), s.subtype).Get("referral").Text
	}
	if s.calling == "" {
		s.display = billCodesOf(c).display()
	}
	s.hold = sig.holdOffered && s.origination != "INTC" && s.origination != "INWARD" && !s.isReorigination()
	c.Control(s)
}

// isSignalledAsServed reports whether the call is taken over before translation.
func (s *session) isSignalledAsServed() bool { return s.call.At() == rules.CollectedInfo }
