package inap

// What the SCF tells a call to do.

// Routing is the argument of Connect, CollectInformation, AnalyseInformation, SelectRoute, SelectFacility
// and InitiateCallAttempt. Each carries the fields that it has, and some more in an extension.
type Routing struct {
	// Destinations has one number in SelectFacility, if any, and there and in CollectInformation may be empty.
	Destinations []Optional[Number]
	Cut          Optional[int]
	Condition    Optional[Condition]
	Routes       Routes
	Facility     Facility
	Member       Optional[int]

	Calling, Charge, ClassMark Optional[Number]
	Category, Plan             Optional[int]
	Carrier, Correlation       Optional[Digits]
	Redirection
	SCF, Alerting, Access Optional[[]byte]
	// Continues says that a Connect only changes the call's data, and then stands for Continue.
	Continues Optional[bool]
}

// Condition says when the next of Connect's destinations applies.
type Condition int

// The conditions.
const (
	OnBusy Condition = iota
	OnNoAnswer
	OnAny
)

var condition, cutCount = enumerated[Condition]("busy", "no_answer", "any"), integer[int](0, 22)

func (r *Routing) describe(c *Coder) {
	c.sequence(func() {
		switch c.operation {
		case Connect:
			r.connect(c)
		case CollectInformation:
			r.collect(c)
		case AnalyseInformation:
			r.analyse(c)
		case SelectRoute:
			r.selectRoute(c)
		case SelectFacility:
			r.selectFacility(c)
		default:
			r.initiate(c)
		}
	})
}

func (r *Routing) destinations(c *Coder) {
	list(c, 0, "destination", &r.Destinations, 3, func(n *Optional[Number]) { required(c, universalOctets, "destination", n, number) })
	c.require("destination", len(r.Destinations) > 0)
	field(c, 1, "alerting", &r.Alerting, octets)
}

// destination describes a single number as the first of the list.
func (r *Routing) destination(c *Coder, t tag) {
	var only Optional[Number]
	if len(r.Destinations) > 0 {
		only = r.Destinations[0]
	}
	field(c, t, "destination", &only, number)
	if only.Set && len(r.Destinations) == 0 {
		r.Destinations = append(r.Destinations, only)
	}
}

func (r *Routing) connect(c *Coder) {
	r.destinations(c)
	field(c, 2, "correlation", &r.Correlation, genericDigits)
	field(c, 3, "cut", &r.Cut, cutCount)
	field(c, 4, "condition", &r.Condition, condition)
	field(c, 5, "access", &r.Access, octets)
	field(c, 6, "original_called", &r.OriginalCalled, number)
	c.routes(7, &r.Routes)
	field(c, 8, "scf", &r.SCF, text)
	field(c, 9, "class_mark", &r.ClassMark, number)
	r.extendConnect(c, 10)
	field(c, 11, "carrier", &r.Carrier, carrier)
	field(c, 27, "calling", &r.Calling, number)
	field(c, 28, "category", &r.Category, oneOctet)
	field(c, 29, "redirecting", &r.Redirecting, number)
	field(c, 30, "redirection", &r.Information, octets)
}

func (r *Routing) collect(c *Coder) {
	field(c, 0, "alerting", &r.Alerting, octets)
	field(c, 1, "plan", &r.Plan, oneOctet)
	field(c, 2, "original_called", &r.OriginalCalled, number)
	field(c, 3, "class_mark", &r.ClassMark, number)
	c.extensions(4)
	field(c, 5, "calling", &r.Calling, number)
	r.destination(c, 6)
}

func (r *Routing) analyse(c *Coder) {
	r.destinations(c)
	field(c, 2, "access", &r.Access, octets)
	field(c, 3, "original_called", &r.OriginalCalled, number)
	r.extend(c, 4, withRedirecting|withCondition)
	field(c, 5, "calling", &r.Calling, number)
	field(c, 6, "category", &r.Category, oneOctet)
	field(c, 8, "charge", &r.Charge, number)
	field(c, 9, "class_mark", &r.ClassMark, number)
	field(c, 10, "carrier", &r.Carrier, carrier)
}

func (r *Routing) selectRoute(c *Coder) {
	r.destinations(c)
	field(c, 2, "correlation", &r.Correlation, genericDigits)
	field(c, 3, "access", &r.Access, octets)
	field(c, 4, "original_called", &r.OriginalCalled, number)
	c.routes(5, &r.Routes)
	field(c, 6, "scf", &r.SCF, text)
	field(c, 7, "class_mark", &r.ClassMark, number)
	r.extend(c, 8, withCalling|withCategory|withRedirecting|withCondition)
	field(c, 9, "carrier", &r.Carrier, carrier)
}

func (r *Routing) selectFacility(c *Coder) {
	field(c, 0, "alerting", &r.Alerting, octets)
	r.destination(c, 1)
	field(c, 2, "access", &r.Access, octets)
	c.facility(3, &r.Facility)
	field(c, 4, "member", &r.Member, whole)
	field(c, 5, "original_called", &r.OriginalCalled, number)
	r.extend(c, 6, withCalling|withCategory|withRedirecting|withCarrier)
}

func (r *Routing) initiate(c *Coder) {
	r.destinations(c)
	field(c, 2, "access", &r.Access, octets)
	field(c, 3, "class_mark", &r.ClassMark, number)
	r.extend(c, 4, withCategory|withRedirecting|withOriginalCalled|withCarrier)
	field(c, 30, "calling", &r.Calling, number)
}

// Release is the argument of ReleaseCall.
type Release struct{ Cause Optional[int] }

func (r *Release) describe(c *Coder) { required(c, universalOctets, "cause", &r.Cause, cause) }

// Hold is the argument of HoldCallInNetwork.
type Hold struct{ Cause Optional[[]byte] }

func (h *Hold) describe(c *Coder) {
	field(c, 0, "hold_cause", &h.Cause, octets)
	if c.mode == encoding {
		field(c, 1, "", &Optional[bool]{Set: !h.Cause.Set}, null)
	}
}

// Timer is the argument of ResetTimer. An ID of 0 is Tssf.
type Timer struct{ ID, Seconds Optional[int] }

func (t *Timer) describe(c *Coder) {
	c.sequence(func() {
		field(c, 0, "timer_id", &t.ID, whole)
		required(c, 1, "seconds", &t.Seconds, natural)
		c.extensions(2)
	})
}

// Cancellation is the argument of Cancel.
type Cancellation struct {
	Invoke Optional[int]
	All    Optional[bool]
}

func (x *Cancellation) describe(c *Coder) {
	field(c, 0, "invoke", &x.Invoke, whole)
	field(c, 1, "all", &x.All, null)
	c.require("invoke", x.Invoke.Set || x.All.Set)
}
