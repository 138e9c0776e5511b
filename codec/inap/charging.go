package inap

// Charging, and the information that is gathered about a call.

// Charging is the argument of FurnishChargingInformation, ApplyCharging, ApplyChargingReport and
// SendChargingInformation. What its octets mean is the operator's choice.
type Charging struct {
	Octets Optional[[]byte]
	Party  Optional[Leg]
}

func (g *Charging) describe(c *Coder) {
	if c.operation == FurnishChargingInformation || c.operation == ApplyChargingReport {
		required(c, universalOctets, "charging", &g.Octets, octets)
		return
	}
	c.sequence(func() {
		among := []Operation{ApplyCharging, SendChargingInformation}
		required(c, 0, "charging", &g.Octets, octets)
		c.leg(c.pick(among, 2, 1), &g.Party)
		c.require("leg", g.Party.Set || c.operation == ApplyCharging)
		c.extensions(c.pick(among, 3, 2))
	})
}

// ChargingEvent is the argument of EventNotificationCharging, and an item of ChargingEvents.
type ChargingEvent struct {
	Type, Information Optional[[]byte]
	Mode              Optional[Mode]
	Leg               Optional[Leg]
}

func (e *ChargingEvent) describe(c *Coder) {
	c.sequence(func() {
		required(c, 0, "event", &e.Type, octets)
		if c.operation == RequestNotificationChargingEvent {
			required(c, 1, "mode", &e.Mode, monitorMode)
			c.leg(2, &e.Leg)
			return
		}
		field(c, 1, "information", &e.Information, octets)
		c.leg(2, &e.Leg)
		c.extensions(3)
		field(c, 30, "mode", &e.Mode, monitorMode)
	})
}

// ChargingEvents is the argument of RequestNotificationChargingEvent.
type ChargingEvents struct{ Events []ChargingEvent }

func (r *ChargingEvents) describe(c *Coder) {
	const most = 16
	list(c, universalSequence, "event", &r.Events, most, func(e *ChargingEvent) { e.describe(c) })
	c.require("event", len(r.Events) > 0)
}

// Item is a kind of call information.
type Item int

// The items.
const (
	AttemptTime Item = iota
	StopTime
	ConnectedTime
	CalledAddress
	ReleaseCause Item = 30
)

var item = enumerated[Item]([]string{"attempt_time", "stop_time", "connected_time", "called", ReleaseCause: "cause"}...)

// InformationRequest is the argument of CallInformationRequest.
type InformationRequest struct {
	Items       []Optional[Item]
	Correlation Optional[Digits]
}

func (r *InformationRequest) describe(c *Coder) {
	c.sequence(func() {
		list(c, 0, "item", &r.Items, 5, func(i *Optional[Item]) { required(c, universalEnumerated, "item", i, item) })
		c.require("item", len(r.Items) > 0)
		field(c, 1, "correlation", &r.Correlation, genericDigits)
		c.extensions(2)
	})
}

// CallInformation is the argument of CallInformationReport.
type CallInformation struct {
	// Attempt is in seconds, and Connected in tenths of one.
	Attempt, Connected, Cause Optional[int]
	// Stopped is YYMMDDhhmmss.
	Stopped     Optional[Digits]
	Called      Optional[Number]
	Correlation Optional[Digits]
}

var attemptTime = integer[int](0, 255)

func (r *CallInformation) describe(c *Coder) {
	items := func() {
		information(c, AttemptTime, &r.Attempt, attemptTime)
		information(c, StopTime, &r.Stopped, plainDigits)
		information(c, ConnectedTime, &r.Connected, natural)
		information(c, CalledAddress, &r.Called, genericNumber)
		information(c, ReleaseCause, &r.Cause, cause)
	}
	c.sequence(func() {
		c.require("item", c.group(0, func() {
			if c.mode == decoding {
				c.each(items)
			} else {
				items()
			}
		}))
		field(c, 1, "correlation", &r.Correlation, genericDigits)
		c.extensions(2)
	})
}

// information is one item of the list. Its type is also its value's tag.
func information[T any](c *Coder, i Item, f *Optional[T], k *kind[T]) {
	c.element(universalSequence, f.Set, func() {
		if c.mode == encoding {
			field(c, 0, "", &Optional[Item]{i, true}, item)
		}
		c.group(1, func() { field(c, tag(i), item.format(i), f, k) })
	})
}
