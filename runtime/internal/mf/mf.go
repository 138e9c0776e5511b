// Package mf joins in-band trunks to the engine. Their gateway speaks through a port, and this package
// turns its hook states and tones into ISUP and back, so an MF call runs on the one call model.
package mf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/fields"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// toneWait is how long a wink keeps the tone receiver attached.
const toneWait = 7 * time.Second

// Adapter stands at the far end of every MF trunk group.
type Adapter struct {
	sw      *engine.Switch
	emit    func(port.Event)
	groups  map[mtp3.PointCode]*group
	replies []mtp3.Message

	delivery *engine.Deferred
}

type group struct {
	*rules.Trunk
	tones  string
	latest isup.CIC
	winks  map[isup.CIC]engine.Instant
}

// New returns an Adapter that needs a Load before anything else.
func New(sw *engine.Switch, emit func(port.Event)) *Adapter {
	a := &Adapter{sw: sw, emit: emit, groups: map[mtp3.PointCode]*group{}}
	a.delivery = sw.Defer(engine.InTurn, a.deliverReplies)
	return a
}

// Load takes up a policy's MF groups, after the engine has.
func (a *Adapter) Load(p *rules.Policy) {
	for _, t := range p.Trunks {
		if pc := mtp3.PointCode(t.DPC); t.MF {
			g := cmp.Or(a.groups[pc], &group{latest: isup.CIC(t.CICs[0]), winks: map[isup.CIC]engine.Instant{}})
			g.Trunk, g.tones, a.groups[pc] = t, p.Options(t.Name).Get("cointone").Text, g
			a.sw.SetReach(pc, engine.Reachable)
		}
	}
}

// Take reports whether a message of the engine's is for an MF group, and if so acts on it.
func (a *Adapter) Take(m mtp3.Message) bool {
	var message isup.Message
	g := a.groups[m.DPC]
	if g == nil || message.Decode(m.Payload) != nil {
		return g != nil
	}
	tell := func(e port.Event) {
		e.Port, e.Circuit = g.Name, int(message.CIC)
		a.emit(e)
	}
	switch message.Type {
	case isup.IAM:
		g.latest = message.CIC
		tell(port.Event{Kind: "outpulse", Number: fields.Digits(&message, isup.CalledPartyNumber), Calling: cmp.Or(fields.Digits(&message, isup.ChargeNumber), fields.Digits(&message, isup.CallingPartyNumber))})
		a.reply(g, &isup.Message{Type: isup.ACM, CIC: message.CIC, Fixed: []byte{0, interworking}})
	case isup.ANM:
		tell(port.Event{Kind: "off_hook"})
	case isup.REL, isup.RSC:
		delete(g.winks, message.CIC)
		tell(port.Event{Kind: "on_hook", Reason: "cleared", Cause: int(fields.Cause(&message))})
	default:
		for _, code := range message.Features() {
			if e, signalled := events[code]; signalled && message.Type != isup.CPG {
				tell(e)
			}
		}
	}
	if answer, due := fields.Acknowledgement(&message); due {
		a.reply(g, &answer)
	}
	return true
}

const interworking = 0x01 // in the second octet of the backward call indicators

var events = map[byte]port.Event{
	isup.ServiceRecall: {Kind: "flash"}, isup.DisconnectRequest: {Kind: "on_hook"}, isup.ReconnectRequest: {Kind: "off_hook"},
	isup.CoinCollect: {Kind: "tone", Signal: "collect"}, isup.CoinReturn: {Kind: "tone", Signal: "return"},
	isup.OperatorAttached: {Kind: "tone", Signal: "attached"}, isup.OperatorReleased: {Kind: "tone", Signal: "released"},
}

func (a *Adapter) reply(g *group, m *isup.Message) {
	payload, _ := m.Append(nil) // none of these is too long
	a.replies = append(a.replies, mtp3.Message{OPC: mtp3.PointCode(g.DPC), Service: mtp3.ISUP, Payload: payload})
	a.delivery.Request()
}

// deliverReplies gives the engine what waits for it.
func (a *Adapter) deliverReplies() {
	replies := a.replies
	a.replies = nil
	for _, m := range replies {
		a.sw.Receive(m)
	}
}

// Command takes a gateway's news of a trunk group. Without a circuit, it is about the latest call's.
func (a *Adapter) Command(t *rules.Trunk, c *port.Command) (err error) {
	g := a.groups[mtp3.PointCode(t.DPC)]
	isIdle := func(cic uint16) bool { return a.sw.Idle(mtp3.PointCode(t.DPC), isup.CIC(cic)) }
	cic := cmp.Or(isup.CIC(c.Circuit), g.latest)
	if first := slices.IndexFunc(t.CICs, isIdle); c.Verb == "seize" && c.Circuit == 0 && first >= 0 {
		cic = isup.CIC(t.CICs[first])
	}
	var m isup.Message
	switch {
	case c.Circuit > int(isup.MaxCIC) || !slices.Contains(t.CICs, uint16(cic)):
		return fmt.Errorf("%s has no circuit %d", t.Name, c.Circuit)
	case c.Verb == "seize" && !isIdle(uint16(cic)):
		return fmt.Errorf("circuit %d is busy", cic)
	case c.Verb == "seize":
		g.latest = cic
		m, err = seizure(c)
	case isIdle(uint16(cic)):
		return fmt.Errorf("circuit %d has no call", cic)
	case c.Verb == "off_hook":
		m = fields.Usual(isup.ANM)
	case c.Verb == "on_hook":
		m = fields.Usual(isup.REL)
	case c.Verb == "flash":
		m = *isup.Facility(isup.ServiceRecall)
	case c.Verb == "wink":
		g.winks[cic] = a.sw.Now().Add(toneWait)
		return nil
	case c.Verb == "tone":
		m, err = a.tone(g, cic, c.Signal)
	default:
		return errors.New("an MF trunk group takes seize, off_hook, on_hook, flash, wink and tone")
	}
	if m.CIC = cic; err == nil {
		a.reply(g, &m)
	}
	return err
}

func seizure(c *port.Command) (isup.Message, error) {
	iam, nature := fields.Usual(isup.IAM), isup.NatureNational
	iam.Set(isup.ForwardCallIndicators, []byte{0x08, 0}) // interworking
	switch {
	case c.Prefix != "" && c.Prefix != "0" && c.Prefix != "1":
		return iam, errors.New("prefix is 0 or 1")
	case c.Number == "":
		nature = isup.NatureOperatorOnly
	case c.Prefix == "0":
		nature = isup.NatureNationalOperator
	}
	values := map[string]string{"called": c.Number, "nature": strconv.Itoa(nature), "calling": c.Calling, "carrier": c.Carrier, "oli": c.OLI}
	for _, f := range fields.Of(isup.IAM) {
		if values[f.Name] != "" {
			if err := f.Set(&iam, values[f.Name]); err != nil {
				return iam, err
			}
		}
	}
	return iam, nil
}

var tones = map[string][]byte{
	"collect": {isup.CoinCollect}, "return": {isup.CoinReturn}, "ringback": {isup.RingbackRequest},
	"attached": {isup.OperatorAttached}, "released": {isup.OperatorReleased}, "released_collect": {isup.OperatorReleased, isup.CoinCollect},
}

func (a *Adapter) tone(g *group, cic isup.CIC, signal string) (none isup.Message, _ error) {
	switch codes := tones[signal]; {
	case codes == nil:
		return none, errors.New("signal is collect, return, ringback, attached, released or released_collect")
	case g.tones == "NONE" || g.tones != "EXPANDED" && codes[0] <= isup.OperatorReleased:
		return none, fmt.Errorf("a group with cointone %s has no such tone", g.tones)
	case a.sw.Now() > g.winks[cic]:
		return none, fmt.Errorf("no tone receiver is attached: a wink must come within %v before", toneWait)
	default:
		delete(g.winks, cic)
		return *isup.Facility(codes...), nil
	}
}
