package osnc

import (
	"errors"

	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// The commands by which a position asks where a number is, or says so.

func (s *session) route(c *port.Command) error {
	switch {
	case s.position.kind != "SERVICE_NODE":
		return errors.New("only a service node may set a routing number")
	case len(c.Number) != numberLength:
		return errors.New("a routing number has ten digits")
	}
	s.routeOn = c.Number
	return nil
}

func (s *session) portability(c *port.Command) error {
	need := lnp.Need{Requested: true, Screening: s.screening}
	switch {
	case s.position.kind == "TOPS04" || s.position.kind == "BP":
		return errors.New("this kind of position cannot make the request")
	case c.Party == "calling":
		need.Party, need.Number = lnp.Calling, s.calling
	case c.Party == "called" && s.purpose == third:
		return errors.New("the called number cannot be asked about while a third number is verified")
	case c.Party == "called" && !s.international:
		need.Party, need.Number = lnp.Called, s.expand(s.called)
	case c.Party == "billing":
		need.Party, need.Number = lnp.Billing, s.billedDN()
	case c.Party != "called":
		return errors.New("party is calling, called or billing")
	}
	if need.Number == "" {
		return errors.New("the call has no such number")
	}
	s.resolve(need, func() {
		party, status := &s.call.Details.Portability[need.Party], "unknown"
		switch {
		case lnp.Answered(party) && party.LRN != "":
			status = "ported"
		case lnp.Answered(party):
			status = "not_ported"
		}
		e := port.Event{Kind: "portability", Party: c.Party, Status: status}
		if status == "ported" {
			e.LRN = party.LRN
		}
		s.countRequest("LNPREQS")
		s.save()
		s.tell(e)
	})
	return nil
}

func (s *session) countRequest(register string) {
	if p := s.position; p != nil && p.kind == "SERVICE_NODE" {
		*s.sw.Counter(engine.Register{Group: "OAPCALP5", Name: register, Tuple: p.name})++
	}
}
