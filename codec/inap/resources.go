package inap

// Specialized resources: how a call reaches one, and what it plays and collects.

// Connection is the argument of ConnectToResource and EstablishTemporaryConnection.
type Connection struct {
	Address              Optional[Number]
	Leg                  Optional[Leg]
	Correlation, Carrier Optional[Digits]
	SCF                  Optional[[]byte]
}

func (n *Connection) describe(c *Coder) {
	c.sequence(func() {
		if c.operation == ConnectToResource {
			n.resource(c)
		} else {
			required(c, 0, "address", &n.Address, genericNumber)
			field(c, 1, "correlation", &n.Correlation, genericDigits)
			c.leg(2, &n.Leg)
			field(c, 3, "scf", &n.SCF, text)
		}
		c.extensions(4)
		if c.operation != ConnectToResource {
			field(c, 5, "carrier", &n.Carrier, carrier)
		}
	})
}

func (n *Connection) resource(c *Coder) {
	either := func() {
		field(c, 0, "address", &n.Address, number)
		c.leg(1, &n.Leg)
	}
	both := n.Address.Set && n.Leg.Set
	if !c.element(2, both, either) && !both {
		either()
	}
	if c.mode == encoding || c.mode == decoding {
		neither := Optional[bool]{Set: c.mode == encoding && !n.Address.Set && !n.Leg.Set}
		field(c, 3, "address", &neither, null)
		c.require("address", neither.Set || n.Address.Set || n.Leg.Set)
	}
}

// Assist is the argument of AssistRequestInstructions.
type Assist struct {
	Correlation      Optional[Number]
	ResourceAttached Optional[[]byte]
}

func (a *Assist) describe(c *Coder) {
	c.sequence(func() {
		required(c, 0, "correlation", &a.Correlation, genericNumber)
		field(c, 1, "resource_attached", &a.ResourceAttached, octets)
		c.extensions(3)
	})
}

// Announcement is information to send: messages, a text, a tone or a display.
type Announcement struct {
	// Messages are played in turn. With Parts, there is one, and they fill its gaps.
	Messages      []Optional[int]
	Parts         []Part
	Text, Display Optional[[]byte]
	Tone          Optional[int]
	// Duration and Interval are in seconds. A Duration of 0 has no end.
	Repetitions, Duration, Interval Optional[int]
}

// Part is a variable part of a message. One of its fields is set.
type Part struct {
	Integer                   Optional[int]
	Number, Time, Date, Price Optional[Digits]
}

// Empty reports whether there is nothing to send.
func (a *Announcement) Empty() bool {
	return len(a.Messages) == 0 && !a.Text.Set && !a.Display.Set && !a.Tone.Set
}

var shortTime = integer[int](0, 32767)

func (c *Coder) announcement(t tag, a *Announcement) {
	c.group(t, func() {
		c.element(0, len(a.Messages) > 0 || a.Text.Set, func() {
			c.group(0, func() { a.messages(c) })
			c.require("message", len(a.Messages) > 0 || a.Text.Set)
			field(c, 1, "repetitions", &a.Repetitions, small)
			field(c, 2, "duration", &a.Duration, shortTime)
			field(c, 3, "pause", &a.Interval, shortTime)
		})
		c.element(1, a.Tone.Set, func() {
			required(c, 0, "tone", &a.Tone, natural)
			field(c, 1, "duration", &a.Duration, natural)
		})
		field(c, 2, "display", &a.Display, text)
	})
}

func (a *Announcement) messages(c *Coder) {
	const mostMessages, mostParts = 16, 5
	single := func() {
		var only Optional[int]
		if len(a.Messages) == 1 {
			only = a.Messages[0]
		}
		field(c, 0, "message", &only, natural)
		if only.Set && len(a.Messages) == 0 {
			a.Messages = append(a.Messages, only)
		}
	}
	if len(a.Parts) == 0 {
		single()
	}
	c.element(1, a.Text.Set, func() { required(c, 0, "text", &a.Text, text) })
	if len(a.Messages) != 1 || c.mode == reading {
		list(c, 29, "message", &a.Messages, mostMessages, func(m *Optional[int]) { required(c, universalInteger, "message", m, natural) })
	}
	c.element(30, len(a.Parts) > 0, func() {
		single()
		list(c, 1, "say", &a.Parts, mostParts, func(p *Part) {
			field(c, 0, "say_integer", &p.Integer, natural)
			field(c, 1, "say_number", &p.Number, genericDigits)
			field(c, 2, "say_time", &p.Time, plainDigits)
			field(c, 3, "say_date", &p.Date, plainDigits)
			field(c, 4, "say_price", &p.Price, plainDigits)
		})
	})
}

// Interaction is the argument of PlayAnnouncement and PromptAndCollectUserInformation.
type Interaction struct {
	Announcement
	// Stay forbids the resource to release itself, and Report asks to hear of the end. Both default to true.
	Stay, Report Optional[bool]

	// WantsText asks for text, in place of digits.
	WantsText          Optional[bool]
	Least, Most        Optional[int]
	End, Cancel, Start Optional[Digits]
	// FirstTimeout and NextTimeout are in seconds.
	FirstTimeout, NextTimeout Optional[int]
	OnError                   Optional[ErrorTreatment]
	Interruptible             Optional[bool]
}

// ErrorTreatment says what follows a caller's mistake.
type ErrorTreatment int

// The error treatments.
const (
	ReportError ErrorTreatment = iota
	Help
	RepeatPrompt
)

var errorTreatment = enumerated[ErrorTreatment]("report", "help", "repeat")

func (i *Interaction) describe(c *Coder) {
	c.sequence(func() {
		if c.operation == PlayAnnouncement {
			c.announcement(0, &i.Announcement)
			c.require("message", !i.Empty())
			field(c, 1, "stay", &i.Stay, flag)
			field(c, 2, "report", &i.Report, flag)
		} else {
			c.group(0, func() {
				c.group(0, func() { i.digits(c) })
				field(c, 1, "wants_text", &i.WantsText, flag)
			})
			c.require("most", i.Most.Set || i.WantsText.Set)
			field(c, 1, "stay", &i.Stay, flag)
			c.announcement(2, &i.Announcement)
		}
		c.extensions(3)
	})
}

func (i *Interaction) digits(c *Coder) {
	field(c, 0, "least", &i.Least, small)
	required(c, 1, "most", &i.Most, small)
	field(c, 2, "end_key", &i.End, keys)
	field(c, 3, "cancel_key", &i.Cancel, keys)
	field(c, 4, "start_key", &i.Start, keys)
	field(c, 5, "first_timeout", &i.FirstTimeout, small)
	field(c, 6, "next_timeout", &i.NextTimeout, small)
	field(c, 7, "on_error", &i.OnError, errorTreatment)
	field(c, 8, "interruptible", &i.Interruptible, flag)
}

// Input is the result of PromptAndCollectUserInformation.
type Input struct {
	Digits Optional[Digits]
	Text   Optional[[]byte]
}

func (i *Input) describe(c *Coder) {
	field(c, 0, "digits", &i.Digits, genericDigits)
	field(c, 1, "text", &i.Text, text)
	c.require("digits", i.Digits.Set || i.Text.Set)
}

// Played is the argument of SpecializedResourceReport.
type Played struct{}

func (*Played) describe(c *Coder) {
	if c.mode == encoding {
		field(c, universalNull, "", &Optional[bool]{Set: true}, null)
	}
}
