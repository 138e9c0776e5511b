package ssf

import (
	"time"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// eventSet has a bit for each point and side.
type eventSet uint64

func eventBit(at rules.Point, side engine.Side) eventSet { return 1 << (2*uint(at) + uint(side)) }

func pointBits(points ...rules.Point) (set eventSet) {
	for _, at := range points {
		set |= eventBit(at, engine.Calling) | eventBit(at, engine.Called)
	}
	return set
}

const calledSide eventSet = 0xaaaaaaaaaaaaaaaa

var (
	failures     = pointBits(rules.RouteSelectFailure, rules.OCalledPartyBusy, rules.ONoAnswer, rules.TBusy, rules.TNoAnswer)
	abandons     = pointBits(rules.OAbandon, rules.TAbandon)
	disconnects  = pointBits(rules.ODisconnect, rules.TDisconnect)
	answers      = pointBits(rules.OAnswer, rules.TAnswer)
	noAnswers    = pointBits(rules.ONoAnswer, rules.TNoAnswer)
	departures   = abandons | disconnects
	endings      = failures | departures
	beforeAnswer = failures | abandons | pointBits(rules.CollectedInfo, rules.AnalysedInfo)
)

// sideOf says whose event it is at a point. A disconnection is either's.
func sideOf(at rules.Point) engine.Side {
	if pointBits(at)&(failures|answers) != 0 || at == rules.TMidCall {
		return engine.Called
	}
	return engine.Calling
}

func sideAt(c *engine.Call) engine.Side {
	if pointBits(c.At())&disconnects != 0 {
		return c.Leaver()
	}
	return sideOf(c.At())
}

// meet reports an event that is to be notified, and disarms what the event rules out (4.2.2.4).
func (r *relationship) meet(at rules.Point) {
	side := sideAt(r.segment.call)
	event := eventBit(at, side)
	if event&departures != 0 {
		r.giveAccounts()
	}
	r.due = r.requests&event != 0
	if r.notices&event != 0 {
		r.report(inap.NotifyAndContinue)
	}
	over := event
	switch {
	case event&answers != 0:
		over |= beforeAnswer
	case event&endings != 0 && side == engine.Called:
		over |= calledSide
	case event&endings != 0:
		over, r.pulses = ^eventSet(0), [2]inap.Optional[inap.Mode]{}
	}
	r.requests, r.notices = r.requests&^over, r.notices&^over
	if !r.due {
		r.conclude()
	}
}

// abandonedUnoffered notifies the terminating half of a caller who gives up while the call is offered on no
// circuit, as at a prompt. Such a call does not meet T_Abandon, so it cannot wait there.
func (r *relationship) abandonedUnoffered() {
	if (r.requests|r.notices)&abandons == 0 {
		return
	}
	r.giveAccounts()
	r.dialogue.Invoke(inap.EventReportBCSM, &inap.CallData{
		Point: inap.Of(inap.Point(rules.TAbandon)), Correlation: inap.Signals(r.correlation), Leg: inap.Of(inap.CallingLeg), Mode: inap.Of(inap.NotifyAndContinue),
	})
	r.requests, r.notices = 0, 0
	r.conclude()
}

func (r *relationship) ringLimit() time.Duration {
	if (r.requests|r.notices)&noAnswers == 0 {
		return 0
	}
	return r.answerTime
}

// arm is Request Report BCSM Event. It changes nothing unless it can do all that is asked.
func (r *relationship) arm(request *inap.EventRequest) error {
	c, requests, notices, answerTime, digits := r.segment.call, r.requests, r.notices, r.answerTime, r.digitsWanted
	for _, e := range request.Events {
		at := rules.Point(e.Point.Value)
		switch leg := e.Leg.Or(inap.CallingLeg); {
		case e.Point.Value < 0 || e.Point.Value > inap.Point(rules.TAbandon) || at.String() == "" || e.Mode.Value < 0 || e.Mode.Value > inap.Transparent,
			at == rules.OriginationAttemptAuthorized || at == rules.TermAttemptAuthorized || at.Terminating() != r.terminating:
			return inap.UnexpectedDataValue
		case leg != inap.CallingLeg && leg != inap.CalledLeg:
			return inap.UnknownLegID
		case e.Timer.Set && pointBits(at)&noAnswers == 0, e.Digits.Set && at != rules.CollectedInfo:
			return inap.UnexpectedParameter
		case seconds(e.Timer.Value) >= std.C7UPTMR.T9(c.Policy()):
			return inap.ParameterOutOfRange
		}
		events := eventBit(at, sideOf(at))
		if pointBits(at)&disconnects != 0 {
			events = pointBits(at)
			if e.Leg.Set {
				events = eventBit(at, engine.Side(e.Leg.Value-inap.CallingLeg))
			}
		}
		if events&noAnswers != 0 {
			answerTime = seconds(e.Timer.Value)
		} else if at == rules.CollectedInfo {
			digits = e.Digits.Value
		}
		requests, notices = requests&^events, notices&^events
		switch e.Mode.Value {
		case inap.Interrupted:
			requests |= events
		case inap.NotifyAndContinue:
			notices |= events
		case inap.Transparent:
		}
	}
	r.requests, r.notices, r.answerTime, r.digitsWanted = requests, notices, answerTime, digits
	if request.Correlation.Set {
		r.correlation = request.Correlation.Value.String()
	}
	c.LimitRinging(r.ringLimit())
	return nil
}

func seconds(n int) time.Duration { return time.Duration(n) * time.Second }
