// Package media is the port of the gateway that has the voice paths. The node tells it what to play on a
// circuit, and it tells the node what it hears there.
package media

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// DialTone is the number of the tone that the node itself asks for.
const DialTone = 1

// Listener is a call's companion that takes the gateway's commands.
type Listener interface {
	// Hear reports whether it had a use for the command.
	Hear(from engine.Side, c *port.Command) bool
}

// Gateway is the node's end of the port.
type Gateway struct {
	sw   *engine.Switch
	emit func(port.Event)

	latest port.Event
}

// New returns a Gateway.
func New(sw *engine.Switch, emit func(port.Event)) *Gateway { return &Gateway{sw: sw, emit: emit} }

// Tell gives the gateway an event about one of a call's circuits.
func (g *Gateway) Tell(c *engine.Call, to engine.Side, e port.Event) {
	e.Port, e.Call, e.Trunk, e.Circuit = port.Media, c.ID(), c.Trunk(to), int(c.CIC(to))
	if e.Kind == "play" || e.Kind == "collect" {
		g.latest = e
	}
	g.emit(e)
}

// Collect asks the gateway for the caller's keys, after a numbered message. For 0 it gives dial tone.
func (g *Gateway) Collect(c *engine.Call, message int) {
	e := port.Event{Kind: "collect", Tone: DialTone}
	if message != 0 {
		e.Tone, e.Message = 0, strconv.Itoa(message)
	}
	g.Tell(c, engine.Calling, e)
}

// Command takes the gateway's news. Without a trunk group, it is about the circuit that was last played to.
func (g *Gateway) Command(c *port.Command) error {
	if c.Trunk == "" {
		c.Trunk, c.Circuit = g.latest.Trunk, g.latest.Circuit
	}
	t := g.sw.Policy().Trunk(c.Trunk)
	if t == nil || len(t.CICs) == 0 {
		return fmt.Errorf("name the trunk group and the circuit; there is no group %.64q", c.Trunk)
	}
	call, side := g.sw.CallOn(t, isup.CIC(min(c.Circuit, int(isup.MaxCIC)+1)))
	for i := 0; call == nil && c.Circuit == 0 && i < len(t.CICs); i++ {
		call, side = g.sw.CallOn(t, isup.CIC(t.CICs[i]))
	}
	if call == nil {
		return errors.New("that circuit has no call")
	}
	if !Offer(call, side, c) && (c.Verb != "flash" || !call.Flash(side, c.Feature)) {
		return fmt.Errorf("the call is not listening for %s", c.Verb)
	}
	return nil
}

// Offer gives a command to the first of a call's companions that has a use for it.
func Offer(call *engine.Call, from engine.Side, c *port.Command) bool {
	for _, companion := range call.Companions() {
		if listener, listens := companion.(Listener); listens && listener.Hear(from, c) {
			return true
		}
	}
	return false
}
