package engine

import (
	"fmt"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
)

// routing is a call's progress towards a called leg.
type routing struct {
	translated      bool
	number, carrier string               // that were translated
	routes          []rules.RouteElement // yet to be tried
	unroutable      rules.Row            // the treatment, if translation found no list

	element       *rules.RouteElement // being tried, or last tried
	beforeAttempt *rules.Call
	failure       failure
	progressed    bool // the attempt has had ACM or ANM
	repeats       int
	redirections  int
}

// translation is the tables that turn a number or a carrier into a route list.
type translation struct {
	codes, carriers, emergency      *rules.Table
	route, shortest, longest        rules.Column // of HNPACODE
	referencedRoutes, carrierRoutes rules.Column
}

func bindTranslation(p *rules.Policy) translation {
	codes, carriers := p.Table("HNPACODE"), p.Table("TOPEACAR")
	return translation{
		codes: codes, carriers: carriers, emergency: p.Table("EMERGNUM"),
		route: codes.Column("rte"), shortest: codes.Column("mindigs"), longest: codes.Column("maxdigs"),
		referencedRoutes: p.Table("RTEREF").Column("rtelist"), carrierRoutes: carriers.Column("rtelist"),
	}
}

func (t *translation) isEmergency(number string, category int) bool {
	_, listed := t.emergency.Find(number)
	return listed || category == isup.CategoryEmergency
}

// translate finds the route list: the carrier's, or else that of the LRN or the called number.
func (c *Call) translate() {
	number, carrier := c.Facts.Called, c.Facts.Carrier
	if c.Facts.LRN != "" {
		number = c.Facts.LRN
	}
	if c.translated && number == c.number && carrier == c.carrier {
		return
	}
	t, eval := &c.generation.translation, &c.sw.eval
	c.translated, c.number, c.carrier, c.routes = true, number, carrier, nil
	if carrier != "" {
		c.unroutable = c.generation.treatments.unknownCarrier
		if row, found := eval.Lookup(t.carriers, carrier); found {
			c.routes = row.Cell(t.carrierRoutes).Routes.Elements
		}
		return
	}
	c.unroutable = c.generation.treatments.vacant
	switch row, found := eval.Lookup(t.codes, number); {
	case !found:
	case len(number) < row.Cell(t.shortest).Int || len(number) > row.Cell(t.longest).Int:
		if c.Tracing() {
			c.Note("HNPACODE", fmt.Sprintf("the row does not take a number of %d digits", len(number)))
		}
	default:
		list := row.Cell(t.route).Target
		eval.Used(list)
		c.routes = list.Cell(t.referencedRoutes).Routes.Elements
	}
}

// Routable reports whether translation leads the call to a trunk group before any treatment.
func (c *Call) Routable() bool {
	c.translate()
	for i := range c.routes {
		if kind := c.routes[i].Kind; kind == rules.ToTrunk || kind == rules.ToTreatment {
			return kind == rules.ToTrunk
		}
	}
	return false
}

// selectRoute is PIC 4: it offers the call to the next trunk group in its list.
func (c *Call) selectRoute() {
	for len(c.routes) > 0 {
		element := &c.routes[0]
		c.routes = c.routes[1:]
		switch element.Kind {
		case rules.ToTrunk:
			c.terminate(element)
			return
		case rules.ToTreatment:
			c.endRoutes(element.Row)
			return
		case rules.Selector:
			c.Selector = element.Row
		case rules.Jump:
		}
		c.sw.eval.Used(element.Row)
	}
	switch {
	case c.relayed.Type == isup.REL: // the last exchange's own reason says more than ours
		c.meet(rules.RouteSelectFailure)
	case c.element == nil && c.unroutable.Table() != nil:
		c.endRoutes(c.unroutable)
	default:
		c.endRoutes(c.generation.treatments.noCircuit)
	}
}

// endRoutes gives a treatment. It is a route select failure only if some trunk group was tried.
func (c *Call) endRoutes(treatment rules.Row) {
	if c.element == nil {
		c.treat(treatment)
		return
	}
	c.sw.eval.Used(treatment)
	c.setCause(c.generation.treatments.cause(treatment))
	c.meet(rules.RouteSelectFailure)
}
