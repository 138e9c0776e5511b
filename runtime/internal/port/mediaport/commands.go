// Package mediaport is the commands and events of the media gateway's port, and their released form.
package mediaport

import "github.com/cordboard/cordboard/runtime/internal/port"

// Circuit is the voice path that a command or an event is about.
type Circuit struct {
	Trunk string
	CIC   int
}

// Command is what the gateway has heard or finished on a circuit.
type Command interface {
	// Keyed returns the keys that came with the command, as address signals.
	Keyed() string
}

type (
	// Press is keys that the party has pressed, as address signals.
	Press struct{ Keys string }
	// Played says that an announcement has come to its end.
	Played struct{ Stray }
	// Type is a text that the party has typed.
	Type struct {
		Stray
		Text string
	}
	// Pulse is a charging pulse.
	Pulse struct{ Stray }
	// Flash is a hook flash, or a feature activator if Feature is not 0.
	Flash struct {
		Stray
		Feature int
	}
	// Foreign is a command of another port.
	Foreign struct{ Stray }
)

// Stray is keys that came with a command other than Press. A resource that is between two prompts keeps them.
type Stray struct{ Keys string }

// Keyed implements Command.
func (s *Stray) Keyed() string { return s.Keys }

// Keyed implements Command.
func (p *Press) Keyed() string { return p.Keys }

// Decode reads a normalized command. The circuit's parts are zero where it does not name them.
func Decode(c *port.Command) (Circuit, Command) {
	on := Circuit{Trunk: c.Trunk, CIC: c.Circuit}
	stray := Stray{Keys: c.Keys}
	switch c.Verb {
	case "press":
		return on, &Press{Keys: c.Keys}
	case "played":
		return on, &Played{Stray: stray}
	case "type":
		return on, &Type{Stray: stray, Text: c.Text}
	case "pulse":
		return on, &Pulse{Stray: stray}
	case "flash":
		return on, &Flash{Stray: stray, Feature: c.Feature}
	}
	return on, &Foreign{Stray: stray}
}
