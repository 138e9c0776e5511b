package inap

// What belongs to no one call: gaps, filters and the status of resources.

// Criteria choose the calls of a gap or a filter.
type Criteria struct {
	Called, Calling Optional[Number]
	ServiceKey      Optional[int]
	Point           Optional[Point]
}

// Empty reports whether there is no criterion.
func (k *Criteria) Empty() bool { return !k.Called.Set && !k.Calling.Set && !k.ServiceKey.Set }

// Treatment is what a call gets in place of its service.
type Treatment struct {
	Announcement
	Cause Optional[int]
}

// Control says why a gap is set.
type Control int

// The controls.
const (
	SCPOverloaded Control = iota
	Manual
	DestinationOverloaded
)

// Special durations and intervals.
const (
	Endless         = -1 // as an interval: no call passes
	NetworkSpecific = -2
)

// Gap is the argument of CallGap.
type Gap struct {
	Criteria
	// Lasts is in seconds, and Interval in milliseconds.
	Lasts, Interval Optional[int]
	Control         Optional[Control]
	Treatment       Treatment
}

var control, gapInterval = enumerated[Control]("overload", "manual", "destination"), integer[int](-1, 60000)

func (g *Gap) describe(c *Coder) {
	t := &g.Treatment
	treatment := func() {
		c.announcement(0, &t.Announcement)
		field(c, 1, "cause", &t.Cause, cause)
	}
	c.sequence(func() {
		c.group(0, func() { g.criteria(c) })
		c.require("called", !g.Empty())
		c.require("lasts", c.group(1, func() {
			required(c, 0, "lasts", &g.Lasts, period)
			required(c, 1, "interval", &g.Interval, gapInterval)
		}))
		field(c, 2, "control", &g.Control, control)
		c.group(3, func() {
			if both := !t.Empty() && t.Cause.Set; !c.element(2, both, treatment) && !both {
				treatment()
			}
		})
		c.extensions(4)
	})
}

func (g *Gap) criteria(c *Coder) {
	if !g.ServiceKey.Set {
		field(c, 0, "called", &g.Called, genericNumber)
	}
	c.element(2, g.ServiceKey.Set && !g.Called.Set && !g.Calling.Set, func() {
		required(c, 0, "service_key", &g.ServiceKey, natural)
		field(c, 1, "event", &g.Point, point)
	})
	c.element(29, g.ServiceKey.Set && g.Called.Set, func() {
		required(c, 0, "called", &g.Called, genericNumber)
		required(c, 1, "service_key", &g.ServiceKey, natural)
	})
	c.element(30, g.Calling.Set && !g.Called.Set, func() {
		required(c, 0, "calling", &g.Calling, genericNumber)
		required(c, 1, "service_key", &g.ServiceKey, natural)
	})
}

// filter describes the criteria of a filter, whose lone numbers are generic digits.
func (k *Criteria) filter(c *Coder, t tag) {
	lone := func(t tag, name string, n *Optional[Number]) {
		digits := Optional[Digits]{n.Value.Digits, n.Set}
		field(c, t, name, &digits, genericDigits)
		if digits.Set && !n.Set {
			*n = National("0")
			n.Value.Digits = digits.Value
		}
	}
	c.group(t, func() {
		both := k.Called.Set && k.ServiceKey.Set
		if !c.element(30, both, func() {
			required(c, 0, "called", &k.Called, genericNumber)
			required(c, 1, "service_key", &k.ServiceKey, natural)
			field(c, 2, "calling", &k.Calling, genericNumber)
		}) && !both {
			lone(0, "called", &k.Called)
			lone(1, "calling", &k.Calling)
			field(c, 2, "service_key", &k.ServiceKey, natural)
		}
	})
	c.require("called", !k.Empty())
}

// Filtering is the argument of ActivateServiceFiltering.
type Filtering struct {
	Criteria
	Treatment Treatment
	Charging  Optional[[]byte]
	Counters  Optional[int]
	// One call passes in each Interval of seconds, or else in Every so many.
	Interval, Every Optional[int]
	// Lasts is in seconds. Starts and Stops are YYMMDDhhmmss.
	Lasts         Optional[int]
	Starts, Stops Optional[Digits]
}

var counterCount, filterInterval, counterID = integer[int](1, 100), integer[int](-1, 32000), integer[int](0, 99)

func (f *Filtering) describe(c *Coder) {
	c.sequence(func() {
		c.require("charging", c.group(0, func() {
			required(c, 0, "charging", &f.Charging, octets)
			c.announcement(1, &f.Treatment.Announcement)
			field(c, 2, "counters", &f.Counters, counterCount)
			field(c, 3, "cause", &f.Treatment.Cause, cause)
		}))
		c.group(1, func() {
			field(c, 0, "interval", &f.Interval, filterInterval)
			field(c, 1, "every", &f.Every, natural)
		})
		c.require("every", f.Interval.Set || f.Every.Set)
		c.group(2, func() {
			field(c, 0, "lasts", &f.Lasts, period)
			field(c, 1, "stops", &f.Stops, plainDigits)
		})
		c.require("lasts", f.Lasts.Set || f.Stops.Set)
		f.filter(c, 3)
		field(c, 4, "starts", &f.Starts, plainDigits)
		c.extensions(5)
	})
}

// FilteringReport is the argument of ServiceFilteringResponse.
type FilteringReport struct {
	Criteria
	Counters []Counter
	// Last is 1 once the filter has ended, and 0 before.
	Last Optional[int]
}

// Counter is the calls that were filtered for one number.
type Counter struct{ ID, Count Optional[int] }

var responseCondition = enumerated[int]("intermediate", "last")

func (r *FilteringReport) describe(c *Coder) {
	c.sequence(func() {
		list(c, 0, "counter", &r.Counters, 100, func(n *Counter) {
			c.sequence(func() {
				required(c, 0, "counter", &n.ID, counterID)
				required(c, 1, "count", &n.Count, natural)
			})
		})
		c.element(0, len(r.Counters) == 0, func() {}) // even an empty list is sent
		r.filter(c, 1)
		c.extensions(2)
		field(c, 3, "condition", &r.Last, responseCondition)
	})
}

// Resource is a line, a group, or a member of one. One of its fields is set.
type Resource struct {
	Line               Optional[Digits]
	Facility           Facility
	Member, TrunkGroup Optional[int]
}

func (r *Resource) members(c *Coder) {
	field(c, 0, "line", &r.Line, genericDigits)
	c.facility(1, &r.Facility)
	field(c, 2, "member", &r.Member, whole)
	field(c, 3, "trunk_group", &r.TrunkGroup, whole)
}

// State is whether a resource is free.
type State int

// The states.
const (
	Busy State = iota
	Idle
)

// Occasion is why a status is reported.
type Occasion int

// The occasions.
const (
	StateChanged Occasion = iota
	TimerExpired
	MonitorCancelled
)

// Status is the argument of StatusReport, and of the operations that ask for or cancel one.
type Status struct {
	Resource    Resource
	State       Optional[State]
	Correlation Optional[Digits]
	// Lasts is in seconds.
	Lasts    Optional[int]
	Occasion Optional[Occasion]
}

var state, occasion = enumerated[State]("busy", "idle"), enumerated[Occasion]("status", "timer", "cancelled")

func (s *Status) describe(c *Coder) {
	resource := func(t tag) bool { return c.group(t, func() { s.Resource.members(c) }) }
	if c.operation == RequestCurrentStatusReport {
		s.Resource.members(c)
		return
	}
	c.sequence(func() {
		if c.operation == StatusReport {
			field(c, 0, "state", &s.State, state)
			field(c, 1, "correlation", &s.Correlation, genericDigits)
			resource(2)
			c.extensions(3)
			field(c, 4, "occasion", &s.Occasion, occasion)
			return
		}
		among := []Operation{RequestEveryStatusChangeReport, RequestFirstStatusMatchReport, CancelStatusReportRequest}
		c.require("line", resource(0) || c.operation != RequestEveryStatusChangeReport)
		field(c, c.pick(among, no, 1, no), "state", &s.State, state)
		field(c, c.pick(among, 1, 2, no), "correlation", &s.Correlation, genericDigits)
		field(c, c.pick(among, 2, 3, no), "lasts", &s.Lasts, period)
		c.extensions(c.pick(among, 3, 4, 1))
	})
}

// CurrentStatus is the result of RequestCurrentStatusReport.
type CurrentStatus struct {
	State    Optional[State]
	Resource Resource
}

func (s *CurrentStatus) describe(c *Coder) {
	c.sequence(func() {
		required(c, 0, "state", &s.State, state)
		c.group(1, func() { s.Resource.members(c) })
		c.extensions(2)
	})
}
