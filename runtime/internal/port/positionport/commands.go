// Package positionport is the commands and events of an operator position or a service node, and their released form.
package positionport

import (
	"cmp"

	"github.com/cordboard/cordboard/runtime/internal/port"
)

// Command is a position's order.
type Command interface{ isCommand() }

// Choices are what a services platform wants of the switch that will bill the call. An empty one changes nothing.
type Choices struct {
	Reorigination Reorigination
	Answer        Answer
}

type (
	// Login makes the position ready for calls.
	Login struct{}
	// Logout ends its shift, and returns any call to its queue.
	Logout struct{}
	// Originate starts a delay call.
	Originate struct{ Number, Calling string }
	// Key enters a party's number, the carrier or a billing field.
	Key struct {
		Party  Party
		Number string
		Text   string // of a guest
	}
	// Bill says who pays.
	Bill struct {
		Class  BillingClass
		Number string
	}
	// Listing ends directory assistance or an intercept with the number that was found.
	Listing struct{ Number string }
	// Portability asks where a party's number is.
	Portability struct{ Party Party }
	// Route sets the routing number.
	Route struct{ Number string }
	// Cancel abandons the query that is pending.
	Cancel struct{}
	// Outpulse calls out while the position stays on the call.
	Outpulse struct {
		Purpose Purpose
		Number  string // of an inward operator
		OGT     string // a row of that table, to call in place of the called number
	}
	// Transfer gives the call to a carrier, which is the call's own if none is named.
	Transfer struct{ Carrier string }
	// Float leaves the parties to themselves.
	Float struct{ Choices }
	// Drop releases the called side.
	Drop struct{}
	// Ringback rings a caller whose connection is held.
	Ringback struct{}
	// Coin marks the caller as a coin phone.
	Coin struct{}
	// Charge sets the period that the next deposit pays for.
	Charge struct{ Seconds int }
	// Deposit counts coins that were heard.
	Deposit struct{ Cents int }
	// Collect takes the coins in the hopper.
	Collect struct{}
	// Return gives them back.
	Return struct{}
	// Notify asks for a recall after so much conversation.
	Notify struct{ Seconds int }
	// TimeAndCharges asks for a recall when the conversation is over.
	TimeAndCharges struct{}
	// Requeue sends the call to a queue.
	Requeue struct{ Queue string }
	// Release ends the call.
	Release struct{}
	// Request asks the switch at the other end of a release link trunk for a facility.
	Request struct {
		Choices
		Facility Facility
		OGT      string // the key whose number is wanted
		Text     string // the context block to store
	}
	// Adjust credits some cents, some seconds or else the entire call.
	Adjust struct {
		Class          AdjustmentClass
		Cents, Seconds int
	}
	// Foreign is a command of another port.
	Foreign struct{}
)

func (*Login) isCommand()          {}
func (*Logout) isCommand()         {}
func (*Originate) isCommand()      {}
func (*Key) isCommand()            {}
func (*Bill) isCommand()           {}
func (*Listing) isCommand()        {}
func (*Portability) isCommand()    {}
func (*Route) isCommand()          {}
func (*Cancel) isCommand()         {}
func (*Outpulse) isCommand()       {}
func (*Transfer) isCommand()       {}
func (*Float) isCommand()          {}
func (*Drop) isCommand()           {}
func (*Ringback) isCommand()       {}
func (*Coin) isCommand()           {}
func (*Charge) isCommand()         {}
func (*Deposit) isCommand()        {}
func (*Collect) isCommand()        {}
func (*Return) isCommand()         {}
func (*Notify) isCommand()         {}
func (*TimeAndCharges) isCommand() {}
func (*Requeue) isCommand()        {}
func (*Release) isCommand()        {}
func (*Request) isCommand()        {}
func (*Adjust) isCommand()         {}
func (*Foreign) isCommand()        {}

// Decode reads a normalized command.
func Decode(c *port.Command) Command {
	switch c.Verb {
	case "login":
		return &Login{}
	case "logout":
		return &Logout{}
	case "originate":
		return &Originate{Number: c.Number, Calling: c.Calling}
	case "key":
		return keyOf(c)
	case "bill":
		return &Bill{Class: BillingClass(c.Class), Number: c.Number}
	case "listing":
		return &Listing{Number: c.Number}
	case "portability":
		return &Portability{Party: Party(c.Party)}
	case "route":
		return &Route{Number: c.Number}
	case "cancel":
		return &Cancel{}
	case "outpulse":
		return &Outpulse{Purpose: cmp.Or(Purpose(c.Purpose), Completion), Number: c.Number, OGT: c.OGT}
	case "transfer":
		return &Transfer{Carrier: cmp.Or(c.Carrier, c.Number)}
	case "float":
		return &Float{Choices: choicesOf(c)}
	case "drop":
		return &Drop{}
	case "ringback":
		return &Ringback{}
	case "coin":
		return &Coin{}
	case "charge":
		return &Charge{Seconds: c.Seconds}
	case "deposit":
		return &Deposit{Cents: c.Cents}
	case "collect":
		return &Collect{}
	case "return":
		return &Return{}
	case "notify":
		return &Notify{Seconds: c.Seconds}
	case "time_and_charges":
		return &TimeAndCharges{}
	case "requeue":
		return &Requeue{Queue: c.Queue}
	case "release":
		return &Release{}
	case "request":
		return &Request{Choices: choicesOf(c), Facility: Facility(c.Facility), OGT: c.OGT, Text: c.Text}
	case "adjust":
		return &Adjust{Class: AdjustmentClass(c.Class), Cents: c.Cents, Seconds: c.Seconds}
	}
	return &Foreign{}
}

// DecodeStep reads a step of the automatic operator, in which one word is the party, class, purpose or queue.
func DecodeStep(verb, word, number string, seconds int) Command {
	return Decode(&port.Command{Verb: verb, Party: word, Class: word, Purpose: word, Queue: word, Number: number, Seconds: seconds})
}

func keyOf(c *port.Command) *Key {
	key := &Key{Party: Party(c.Party), Number: c.Number, Text: c.Text}
	if key.Party == Carrier {
		key.Number = cmp.Or(c.Carrier, c.Number)
	}
	return key
}

func choicesOf(c *port.Command) Choices {
	return Choices{Reorigination: Reorigination(c.Reorigination), Answer: Answer(c.Answer)}
}
