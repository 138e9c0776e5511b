// Package mfport is the commands and events of an in-band (MF) trunk group's port, and their released form.
package mfport

import "github.com/cordboard/cordboard/runtime/internal/port"

// Command is what the far end of a circuit has signalled.
type Command interface{ isCommand() }

// Prefix is the digit that a caller dials ahead of a number. Decode does not refuse one that is not listed.
type Prefix string

// The prefixes.
const (
	NoPrefix         Prefix = ""
	OperatorAssisted Prefix = "0"
	DirectDialled    Prefix = "1"
)

// Signal is a coin or operator tone. Decode does not refuse one that is not listed.
type Signal string

// The signals.
const (
	CoinCollect        Signal = "collect"
	CoinReturn         Signal = "return"
	Ringback           Signal = "ringback"
	OperatorAttached   Signal = "attached"
	OperatorReleased   Signal = "released"
	ReleasedAndCollect Signal = "released_collect"
)

// Seize begins a call. Without a number, it is for the operator.
type Seize struct {
	Prefix                        Prefix
	Number, Calling, Carrier, OLI string
}

// Wink attaches the tone receiver.
type Wink struct{}

// Foreign is a command of another port.
type Foreign struct{}

// These signals go both ways, so each is an event too.
type (
	// OffHook is an answer, or a party's return to a held connection.
	OffHook struct{}
	// OnHook says that the party has hung up.
	OnHook struct{}
	// Flash is a hook flash.
	Flash struct{}
	// Tone is a coin or operator signal.
	Tone struct{ Signal Signal }
)

func (*Seize) isCommand()   {}
func (*Wink) isCommand()    {}
func (*Foreign) isCommand() {}
func (*OffHook) isCommand() {}
func (*OnHook) isCommand()  {}
func (*Flash) isCommand()   {}
func (*Tone) isCommand()    {}

// Decode reads a normalized command. The circuit is 0 if it names none.
func Decode(c *port.Command) (circuit int, _ Command) {
	switch c.Verb {
	case "seize":
		return c.Circuit, &Seize{Prefix: Prefix(c.Prefix), Number: c.Number, Calling: c.Calling, Carrier: c.Carrier, OLI: c.OLI}
	case "off_hook":
		return c.Circuit, &OffHook{}
	case "on_hook":
		return c.Circuit, &OnHook{}
	case "flash":
		return c.Circuit, &Flash{}
	case "wink":
		return c.Circuit, &Wink{}
	case "tone":
		return c.Circuit, &Tone{Signal: Signal(c.Signal)}
	}
	return c.Circuit, &Foreign{}
}
