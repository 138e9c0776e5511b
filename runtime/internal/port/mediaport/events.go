package mediaport

import (
	"strconv"
	"time"

	"github.com/cordboard/cordboard/runtime/internal/port"
)

// DialTone is the number of the tone that the node itself asks for.
const DialTone = 1

// Event is what the gateway is to do on a circuit.
type Event interface{ isEvent() }

// Announcement is what a service has a party hear or see.
type Announcement struct {
	// Messages are the numbers of recorded messages, with spaces between.
	Messages string
	// Say is the variable parts, with commas between.
	Say            string
	Text, Display  string
	Tone           int
	Times, Seconds int
}

type (
	// Play asks for an announcement.
	Play Announcement
	// Collect asks for an announcement, and for the keys or the text that answer it.
	Collect Announcement
	// Prompt asks for keys after a recorded message, or after dial tone if Message is 0.
	Prompt struct{ Message int }
	// Treatment asks for the announcement of a call that has failed.
	Treatment struct {
		Name  string
		Cause int
	}
	// Stop ends what is being played.
	Stop struct{}
	// Join connects the circuit to another.
	Join struct{ To Circuit }
	// Tariff is what the party pays for each period.
	Tariff struct{ Cents, Seconds int }
	// Detect says which keys to listen for, and how long one must last during a conversation and outside one.
	Detect struct {
		Keys          string
		Talking, Idle time.Duration
	}
)

func (Play) isEvent()      {}
func (Collect) isEvent()   {}
func (Prompt) isEvent()    {}
func (Treatment) isEvent() {}
func (Stop) isEvent()      {}
func (Join) isEvent()      {}
func (Tariff) isEvent()    {}
func (Detect) isEvent()    {}

// Encode gives an event about a call's circuit its released form.
func Encode(call uint64, on Circuit, e Event) port.Event {
	out := encode(e)
	out.Port = port.Media
	out.Call = call
	out.Trunk = on.Trunk
	out.Circuit = on.CIC
	return out
}

func encode(e Event) port.Event {
	switch e := e.(type) {
	case Play:
		return Announcement(e).encode("play")
	case Collect:
		return Announcement(e).encode("collect")
	case Prompt:
		if e.Message == 0 {
			return port.Event{Kind: "collect", Tone: DialTone}
		}
		return port.Event{Kind: "collect", Message: strconv.Itoa(e.Message)}
	case Treatment:
		return port.Event{Kind: "play", Text: e.Name, Cause: e.Cause}
	case Stop:
		return port.Event{Kind: "stop"}
	case Join:
		return port.Event{Kind: "join", To: e.To.Trunk + " " + strconv.Itoa(e.To.CIC)}
	case Tariff:
		return port.Event{Kind: "tariff", Cents: e.Cents, Seconds: e.Seconds}
	case Detect:
		return port.Event{Kind: "detect", Keys: e.Keys, TalkingMS: int(e.Talking.Milliseconds()), IdleMS: int(e.Idle.Milliseconds())}
	}
	panic("mediaport: an event has no released form")
}

func (a Announcement) encode(kind string) port.Event {
	return port.Event{Kind: kind, Message: a.Messages, Say: a.Say, Text: a.Text, Display: a.Display, Tone: a.Tone, Times: a.Times, Seconds: a.Seconds}
}
