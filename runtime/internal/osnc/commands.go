package osnc

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/lnp"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// condition is something that a command needs of the call's state.
type condition struct {
	holds   func(*session) bool
	refusal string
}

var (
	noCalledLeg = condition{func(s *session) bool { return s.purpose == "" }, "the called side is in use; drop it first"}
	calledLeg   = condition{func(s *session) bool { return s.purpose != "" }, "there is no called party"}
	callerThere = condition{func(s *session) bool { return s.call.Has(calling) && !s.callerOnHook }, "the caller is not on the line"}
	inHold      = condition{func(s *session) bool { return s.hold }, "connection hold is not in effect"}
	onPlatform  = condition{func(s *session) bool { return s.isPlatform() && s.call.Has(s.firstLeg()) }, "the call is on no release link trunk of a services platform"}
	coinPhone   = condition{(*session).signalsCoins, "this is no coin call, or its trunk carries no coin signals"}
)

type verb struct {
	do    func(*session, *port.Command) error
	needs []condition
}

var verbs map[string]verb

// The verbs lead back to the table through the automatic operator, so it is filled at run time.
func init() {
	always := func(act func(*session, *port.Command)) func(*session, *port.Command) error {
		return func(s *session, c *port.Command) error {
			act(s, c)
			return nil
		}
	}
	type (
		s = session
		c = port.Command
	)
	verbs = map[string]verb{
		"key":         {(*s).key, nil},
		"bill":        {(*s).bill, nil},
		"listing":     {(*s).listing, []condition{noCalledLeg}},
		"portability": {(*s).portability, nil},
		"route":       {(*s).route, []condition{noCalledLeg}},
		"outpulse":    {(*s).outpulseCommand, []condition{noCalledLeg}},
		"transfer":    {(*s).transferCommand, []condition{noCalledLeg, callerThere}},
		"float":       {(*s).floatCommand, []condition{callerThere}},
		"requeue":     {(*s).requeue, nil},
		"notify":      {(*s).notify, nil},
		"charge":      {(*s).charge, []condition{coinPhone}},
		"deposit":     {always((*s).deposit), []condition{coinPhone}},
		"collect":     {always(func(s *s, _ *c) { s.signalCoin(isup.CoinCollect) }), []condition{coinPhone}},
		"return":      {always(func(s *s, _ *c) { s.signalCoin(isup.CoinReturn) }), []condition{coinPhone}},
		"coin":        {always(func(s *s, _ *c) { s.coin, s.class = true, "COIN" }), nil},
		"ringback":    {always(func(s *s, _ *c) { s.call.Send(calling, isup.Facility(isup.RingbackRequest)) }), []condition{inHold}},
		"drop":        {always(func(s *s, _ *c) { s.dropCalled(isup.NormalClearing) }), []condition{calledLeg}},
		"request":     {(*s).request, []condition{onPlatform}},
		"adjust":      {(*s).adjust, nil},
		"cancel":      {always(func(s *s, _ *c) { s.cancelQuery() }), nil},
		"release":     {always(func(s *s, _ *c) { s.end(isup.NormalClearing) }), nil},

		"time_and_charges": {always(func(s *s, _ *c) { s.wantsCharges = true }), nil},
	}
}

func (s *session) obey(c *port.Command) error {
	s.sw.Attend(s.call.ID()) // so that the call's record has the query that a command sends
	v, known := verbs[c.Verb]
	var err error
	switch {
	case !known:
		err = errors.New("this is a command of an MF trunk group")
	case s.asking && c.Verb != "release":
		return errors.New("a request is pending; wait for its reply")
	case s.abandonQuery != nil && c.Verb != "cancel" && c.Verb != "release":
		err = errors.New("a query is pending; wait for its answer, or cancel it")
	}
	for _, need := range v.needs {
		if err == nil && !need.holds(s) {
			err = errors.New(need.refusal)
		}
	}
	if c.Verb == "portability" {
		s.countRequest("LNPREQ")
	}
	s.sw.Start(&s.patience, s.parameter("POSITION_HOLD_LIMIT").Duration())
	if err == nil {
		err = v.do(s, c)
	}
	if s.save(); err != nil && c.Verb == "portability" {
		s.countRequest("LNPREQE")
	}
	return err
}

func (s *session) key(c *port.Command) error {
	switch {
	case c.Party == "carrier" && len(cmp.Or(c.Carrier, c.Number)) == carrierLength:
		return s.keyCarrier(cmp.Or(c.Carrier, c.Number))
	case billingDigits[c.Party] != 0:
		return s.keyBillingDigits(c)
	case c.Party == "called" && s.purpose != "":
		return errors.New(noCalledLeg.refusal)
	case c.Party == "called":
		s.called, s.international = strings.CutPrefix(c.Number, "011")
		s.specialLRN, s.routeOn = "", ""
		s.forget(lnp.Called)
	case c.Party == "calling" && s.calling != "" && !s.isDelay():
		return errors.New("the calling number is known already")
	case c.Party == "calling":
		number := s.expandCaller(c.Number)
		if len(number) != numberLength {
			return fmt.Errorf("%q is not a calling number of this trunk group", c.Number)
		}
		s.calling = number
		s.resolveCaller(s.save)
	default:
		return errors.New("key takes a party, which is calling, called, carrier or a billing field, and its number")
	}
	return nil
}

func (s *session) keyCarrier(carrier string) error {
	if s.call.Lookup("TOPEACAR", carrier).Table() == nil {
		return fmt.Errorf("TOPEACAR has no carrier %s", carrier)
	}
	s.carrier, s.carrierCall, s.selection = carrier, true, enteredByOperator
	return nil
}

// listing ends directory assistance or an intercept with a number, to which the call may be completed.
func (s *session) listing(c *port.Command) error {
	number := cmp.Or(c.Number, s.referral)
	if number == "" {
		return errors.New("listing needs the number that was found")
	}
	if s.origination == "INTC" && !s.listed {
		s.describe("intercept")
		s.record()
		s.calling = s.expand(s.called)
	} else {
		s.describe("listing")
		s.record()
	}
	s.called, s.international, s.listed, s.specialLRN, s.routeOn = number, false, true, "", ""
	s.forget(lnp.Called)
	return nil
}

func (s *session) requeue(c *port.Command) error {
	queue := strings.ToUpper(c.Queue)
	if find(s.call, "TOPSQ", queue).Table() == nil {
		return fmt.Errorf("TOPSQ has no queue %.64q", c.Queue)
	}
	s.leavePosition("requeued")
	s.enqueue("RETURNED", queue)
	return nil
}

func (s *session) notify(c *port.Command) error {
	if c.Seconds == 0 {
		return errors.New("notify needs the seconds of conversation after which to recall")
	}
	s.notifyAfter = c.Seconds
	return nil
}
