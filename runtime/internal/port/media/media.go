// Package media is the port of the gateway that has the voice paths. The node tells it what to play on a
// circuit, and it tells the node what it hears there.
package media

import (
	"errors"
	"fmt"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/port"
	"github.com/cordboard/cordboard/runtime/internal/port/mediaport"
)

// Listener is a call's companion that takes the gateway's commands.
type Listener interface {
	// Hear reports whether it had a use for the command.
	Hear(from engine.Side, c mediaport.Command) bool
}

// Gateway is the node's end of the port.
type Gateway struct {
	sw   *engine.Switch
	emit func(port.Event)

	latest mediaport.Circuit // that was last played to
}

// New returns a Gateway.
func New(sw *engine.Switch, emit func(port.Event)) *Gateway { return &Gateway{sw: sw, emit: emit} }

// CircuitOf names one of a call's circuits.
func CircuitOf(c *engine.Call, side engine.Side) mediaport.Circuit {
	return mediaport.Circuit{Trunk: c.Trunk(side), CIC: int(c.CIC(side))}
}

// Tell gives the gateway an event about one of a call's circuits.
func (g *Gateway) Tell(c *engine.Call, to engine.Side, e mediaport.Event) {
	on := CircuitOf(c, to)
	switch e.(type) {
	case mediaport.Play, mediaport.Collect, mediaport.Prompt, mediaport.Treatment:
		g.latest = on
	}
	g.emit(mediaport.Encode(c.ID(), on, e))
}

// Command takes the gateway's news. Without a trunk group, it is about the circuit that was last played to.
func (g *Gateway) Command(given *port.Command) error {
	on, c := mediaport.Decode(given)
	if on.Trunk == "" {
		on = g.latest
	}
	call, side, err := g.callOn(on)
	if err != nil {
		return err
	}
	if Offer(call, side, c) {
		return nil
	}
	flash, isFlash := c.(*mediaport.Flash)
	if isFlash && call.Flash(side, flash.Feature) {
		return nil
	}
	return fmt.Errorf("the call is not listening for %s", given.Verb)
}

// callOn finds a circuit's call. Circuit 0 stands for the group's first that has one.
func (g *Gateway) callOn(on mediaport.Circuit) (*engine.Call, engine.Side, error) {
	t := g.sw.Policy().Trunk(on.Trunk)
	if t == nil || len(t.CICs) == 0 {
		return nil, 0, fmt.Errorf("name the trunk group and the circuit; there is no group %.64q", on.Trunk)
	}
	call, side := g.sw.CallOn(t, isup.CIC(min(on.CIC, int(isup.MaxCIC)+1)))
	for i := 0; call == nil && on.CIC == 0 && i < len(t.CICs); i++ {
		call, side = g.sw.CallOn(t, isup.CIC(t.CICs[i]))
	}
	if call == nil {
		return nil, 0, errors.New("that circuit has no call")
	}
	return call, side, nil
}

// Offer gives a command to the first of a call's companions that has a use for it.
func Offer(call *engine.Call, from engine.Side, c mediaport.Command) bool {
	for _, companion := range call.Companions() {
		if listener, listens := companion.(Listener); listens && listener.Hear(from, c) {
			return true
		}
	}
	return false
}
