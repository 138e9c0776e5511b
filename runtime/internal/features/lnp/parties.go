package lnp

import (
	"cmp"

	"github.com/cordboard/cordboard/codec/ain"
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/ss7/tc"
	"github.com/cordboard/cordboard/runtime/internal/std"
	"github.com/cordboard/cordboard/store"
)

// What a call knows of its parties' numbers is kept in its billing details, so it is stored with them.

// Party is a place in store.Details.Portability.
type Party uint8

// The parties.
const (
	Calling Party = iota
	Called
	Billing
)

// partyNames has the name that each table gives a party.
var partyNames = [...]struct {
	query   std.LNPQUERYParty
	options std.TOPLNPOPParmname
	billing std.LNPQueryForAMAOnly
}{
	Calling: {std.LNPQUERYPartyCalling, std.TOPLNPOPParmnameClgparm, std.LNPQueryForAMAOnlyClg},
	Called:  {std.LNPQUERYPartyCalled, std.TOPLNPOPParmnameCldparm, ""},
	Billing: {std.LNPQUERYPartyBilling, std.TOPLNPOPParmnameSplparm, std.LNPQueryForAMAOnlySpl},
}

func (p Party) String() string { return string(partyNames[p].query) }

// Where an LRN came from, and how (Table 50).
const (
	fromSCP, fromDatafill, fromSignalling, fromNowhere = 1, 2, 3, 9

	success, unqueried = 1, 9
)

// Answered reports whether a query has told where a number is.
func Answered(p *store.Portability) bool { return p.Source == fromSCP && p.Status == success }

func asked(p *store.Portability) bool { return p.Source == fromSCP || p.Source == fromNowhere }

// Need is an occasion to ask about a number of ten digits.
type Need struct {
	Party             Party
	Number            string
	Routed, Requested bool
	// Screening is the LIDB's word on a billing number.
	Screening std.LNPQUERYScreening
	// Delay says that an operator began the call.
	Delay bool

	transit bool            // LNPQUERY has no say
	trigger std.C7GTTYPERow // the translation type, if the AIN trigger asks
}

// Pending is a call's query to another node.
type Pending struct {
	// Done is called when the call's details have the result.
	Done    func()
	inquiry inquiry
}

// Cancel abandons the query.
func (p *Pending) Cancel() {
	p.inquiry.transaction.Cancel()
	p.inquiry.peg(omLNPCAN)
}

// Resolve brings a party's details up to date. It returns nil if that needed no waiting.
func (s *Service) Resolve(c *engine.Call, need Need) *Pending {
	d, party := s.bind(c.Policy()), &c.Details.Portability[need.Party]
	if party.Number != need.Number {
		*party = store.Portability{}
	}
	kind := need.trigger
	if !kind.Found() && d.on && len(need.Number) == numberLength {
		kind = s.typeOf(d, need.Number)
	}
	if !kind.Found() {
		c.Note("portability", "no query: the number is not portable")
		return nil
	}
	c.Details.ShortModules = d.shortModules
	if !need.transit && !d.wantsQuery(c, need) || reuse(c, need) {
		return nil
	}
	c.Evaluator().Used(kind.Row)
	if d.types[kind].builtIn {
		stored, row := s.find(d, need.Number)
		result := Result{Outcome: Ported, LRN: spell(need.Number, stored, row)}
		*s.queries++
		if result.LRN == "" {
			result.Outcome = NotPorted
		}
		s.count(result.Outcome)
		record(c, need, result)
		return nil
	}
	return s.ask(c, d, need, kind)
}

// reuse takes the result of an earlier query about the number. A request tries a failed one again.
func reuse(c *engine.Call, need Need) bool {
	for i := range c.Details.Portability {
		if earlier := &c.Details.Portability[i]; earlier.Number == need.Number && asked(earlier) && (Answered(earlier) || !need.Requested) {
			c.Details.Portability[need.Party] = *earlier
			c.Note("portability", "no query: one has been made about this number")
			return true
		}
	}
	return false
}

// wantsQuery consults LNPQUERY, and records an LRN that is known without one.
func (d *datafill) wantsQuery(c *engine.Call, need Need) bool {
	p, origin, party := d.policy, std.LNPQUERYOriginTrunk, &c.Details.Portability[need.Party]
	if need.Delay {
		origin = std.LNPQUERYOriginDelay
	}
	known := store.Portability{Number: need.Number, LRN: std.Options(p, c.Facts.Trunk).LRN(), Source: fromDatafill, Status: unqueried}
	if c.Facts.JIP != "" && d.bellcore && std.OSEA0102.Enabled(p) {
		known.LRN, known.Source = (c.Facts.JIP + "0000000000")[:numberLength], fromSignalling
	}
	options := std.TOPSTOPT.Find(p, c.Facts.Trunk)
	c.Evaluator().Used(options.Row)
	names := &partyNames[need.Party]
	forBilling := std.TOPSPARM.LNPQueryForAMAOnly(p)
	allowed := forBilling == std.LNPQueryForAMAOnlyAll || forBilling == names.billing
	screening := cmp.Or(need.Screening, std.LNPQUERYScreeningNone)
	row := std.LNPQUERY.In(p).Lookup(c.Evaluator(), names.query, need.Routed, need.Requested, screening, origin, options.Lnpclgam(), known.LRN != "", allowed)
	if row.Action() == std.LNPQUERYActionRecord && !asked(party) && known.LRN != "" {
		*party = known
	}
	return row.Action() == std.LNPQUERYActionQuery
}

func (s *Service) ask(c *engine.Call, d *datafill, need Need, kind std.C7GTTYPERow) *Pending {
	p := &Pending{inquiry: inquiry{Service: s, fill: d, subsystem: tops, kind: kind, number: need.Number}}
	q := &p.inquiry
	digits, _ := isup.ParseDigits(need.Number) // a fact holds only digits
	q.query = ain.Query{UserID: digits, Called: isup.Number{Nature: isup.NatureNational, Plan: isup.PlanISDN, Digits: digits}, Trigger: ain.TriggerLNP}
	iam := c.Received()
	for code, number := range map[isup.Code]*isup.Number{isup.CallingPartyNumber: &q.query.Calling, isup.ChargeNumber: &q.query.Charge} {
		value, _ := iam.Find(code)
		_ = number.Decode(value) // an error leaves no digits
	}
	q.query.HasTrigger = true
	if need.trigger.Found() {
		q.subsystem = trigger
	} else {
		d.withhold(&q.query, need.Party, d.bellcore)
	}
	finish := func(r Result) {
		if q.subsystem == tops {
			s.count(r.Outcome)
		}
		record(c, need, r)
	}
	q.done = func(r Result) {
		finish(r)
		p.Done()
	}
	if failure, sent := q.launch(tc.Query{Timeout: d.timeout}); !sent {
		finish(Result{Outcome: failure})
		return nil
	}
	q.peg(omLNPQRY)
	c.Note("portability", "the database is asked")
	return p
}

// withhold takes from a query the optional parameters that TOPLNPOP does not send.
func (d *datafill) withhold(q *ain.Query, party Party, consulted bool) {
	options := std.TOPLNPOP.Find(d.policy, partyNames[party].options)
	if !consulted || options.Chg() != std.TOPLNPOPChgSendChg {
		q.Charge = isup.Number{}
	}
	if !consulted || options.Clg() != std.TOPLNPOPClgSendClg {
		q.Calling = isup.Number{}
	}
	q.HasTrigger = q.HasTrigger && consulted && options.Trg() == std.TOPLNPOPTrgSendTrg
}

func (s *Service) count(o Outcome) {
	switch o {
	case Ported:
		*s.moved++
	case NotPorted:
		*s.unmoved++
	case Blocked:
		omLNPACG.Peg(s.sw)
	default:
		omLNPERR.Peg(s.sw)
	}
}

// record gives a result to the party, and to any other that has its number.
func record(c *engine.Call, need Need, r Result) {
	result := store.Portability{Number: need.Number, LRN: r.LRN, Source: fromSCP, Status: outcomes[r.Outcome].status}
	if r.Outcome > InvalidLRN {
		result.Source = fromNowhere
	}
	for i := range c.Details.Portability {
		if party := &c.Details.Portability[i]; Party(i) == need.Party || party.Number == need.Number {
			*party = result
		}
	}
	switch {
	case !c.Tracing():
	case r.Outcome == Ported:
		c.Note("portability", "the number is ported to "+r.LRN)
	case r.Outcome == NotPorted:
		c.Note("portability", "the number is not ported")
	default:
		c.Note("portability", "the query failed: "+r.String())
	}
}

// Scheme is how seven-digit numbers are expanded: by an STS, and failing that by an area code.
type Scheme struct{ STS, NPA string }

// SchemeOf returns a trunk group's scheme.
func SchemeOf(p *rules.Policy, trunk string) Scheme {
	options := std.Options(p, trunk)
	return Scheme{cmp.Or(options.Xlagrp().STS(), options.STS()), options.SNPA()}
}

// Expand gives a seven-digit called number its area code, if there is one to give.
func (s Scheme) Expand(c *engine.Call, number string) string {
	if len(number) != subscriberLength || s == (Scheme{}) {
		return number
	}
	c.Evaluator().Used(std.Options(c.Policy(), c.Facts.Trunk).Xlagrp().Row)
	row := std.FNPA7DIG.Lookup(c, s.STS, number)
	return cmp.Or(row.Termnpa(), s.NPA) + number
}
