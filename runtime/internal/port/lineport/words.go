package lineport

// Signal is a tone that a line's user hears.
type Signal string

// The signals.
const (
	DialTone        Signal = "dial"
	StutterDialTone Signal = "stutter"
	RecallDialTone  Signal = "recall_dial"
	AudibleRinging  Signal = "ringing"
	Busy            Signal = "busy"
	BusyAgain       Signal = "busy_again"
	Reorder         Signal = "reorder"
	Silence         Signal = "silence"
	Confirmation    Signal = "confirmation"
	Choice          Signal = "choice"
	Denial          Signal = "denial"
	ShortTermDenial Signal = "short_term_denial"
	LongTermDenial  Signal = "long_term_denial"
)

// Cadence says why a line is rung.
type Cadence string

// The cadences: for a new call, for a party that was left on hold, and for a callback.
const (
	NormalRing   Cadence = "normal"
	HeldRing     Cadence = "held"
	CallbackRing Cadence = "callback"
)

// ForwardingReason is why a call was forwarded.
type ForwardingReason string

// The reasons.
const (
	UnknownReason ForwardingReason = "unknown"
	OnBusy        ForwardingReason = "busy"
	OnNoReply     ForwardingReason = "no_reply"
	Unconditional ForwardingReason = "unconditional"
)
