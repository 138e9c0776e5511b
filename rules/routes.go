package rules

import (
	"fmt"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// maxRouteElements limits a route list, counting the lists that it jumps to.
const maxRouteElements = 64

// RouteList is the choices for a call, in the order that they are tried.
type RouteList struct {
	// Elements has the elements of each list that is jumped to right after its Jump.
	Elements []RouteElement

	text  string
	state flattening
}

type flattening uint8

const (
	unflattened flattening = iota
	underway
	flattened
)

// RouteKind says what a route element does.
type RouteKind uint8

// The kinds of route element.
const (
	ToTrunk     RouteKind = iota // offers the call to a trunk group
	ToTreatment                  // ends the call
	Jump                         // only marks, for a trace, where another list begins
	Selector                     // an OSNCCAP row, which applies to all later elements
	ToService                    // a TOPS row, which a feature may act on; the basic call passes over it
)

// RouteElement is one step of a route list.
type RouteElement struct {
	Kind RouteKind
	Pos  dsl.Pos

	Trunk  *Trunk
	Delete int    // leading digits to drop from the called number
	Prefix string // digits to put before it then

	Row Row // of any other kind
}

const maxPrefix = 11

var deleteType = intType(0, maxDigits)

func (c *compiler) parseRoutes(at dsl.Pos, items [][]dsl.Value) *RouteList {
	if len(items) == 0 {
		c.Report(at, "route", "a route list needs at least one element")
	}
	list := &RouteList{}
	texts := make([]string, len(items))
	for i, words := range items {
		texts[i] = joinWords(words)
		if element, ok := c.parseRouteElement(words); ok {
			element.Pos = words[0].Pos
			list.Elements = append(list.Elements, element)
		}
	}
	list.text = "[" + strings.Join(texts, ", ") + "]"
	return list
}

func (c *compiler) parseRouteElement(words []dsl.Value) (RouteElement, bool) {
	head := words[0]
	switch {
	case len(words)%2 == 1:
		return c.parseTrunkElement(head, words[1:])
	case len(words) > 2 || c.policy.Trunk(head.Text) != nil && c.policy.Table(head.Text) == nil:
		c.Report(words[1].Pos, "route", "an element is TRUNK [delete N] [prefix DIGITS], TABLE KEY or treatment NAME, and commas separate them")
		return RouteElement{}, false
	case head.Is("treatment"):
		row, found := c.row(c.policy.Table("TMTCNTL"), words[1])
		return RouteElement{Kind: ToTreatment, Row: row}, found
	}
	t, kind := c.policy.Table(head.Text), Jump
	switch {
	case t == nil:
		if c.explains() {
			c.undeclared(head, "table", append(sortedKeys(c.policy.tables), "treatment"))
		}
		return RouteElement{}, false
	case t.Name == "OSNCCAP":
		kind = Selector
	case t.Name == "TOPS":
		kind = ToService
	case t.routesColumn() < 0:
		c.Report(head.Pos, "route", fmt.Sprintf("%s holds no route lists", t.Name))
		return RouteElement{}, false
	}
	row, found := c.row(t, words[1])
	return RouteElement{Kind: kind, Row: row}, found
}

func (c *compiler) parseTrunkElement(name dsl.Value, changes []dsl.Value) (RouteElement, bool) {
	element := RouteElement{Trunk: c.trunk(name)}
	for ; len(changes) > 0; changes = changes[2:] {
		switch {
		case changes[0].Is("delete"):
			count, _ := c.value(changes[1], &deleteType, "delete")
			element.Delete = count.Int
		case changes[0].Is("prefix"):
			element.Prefix = changes[1].Upper()
			if !isSignals(element.Prefix) || len(element.Prefix) > maxPrefix {
				c.Report(changes[1].Pos, "value", fmt.Sprintf("prefix: it needs 1 to %d digits, of 0-9 and B-F", maxPrefix))
			}
		default:
			c.Unknown(changes[0], "digit change", []string{"delete", "prefix"})
		}
	}
	if element.Trunk != nil && element.Trunk.Type == "" {
		c.Report(name.Pos, "route", fmt.Sprintf("%s is a route set, and has no circuits for a call", element.Trunk.Name))
	} else if element.Trunk != nil && element.Trunk.Direction == Incoming {
		c.Report(name.Pos, "route", fmt.Sprintf("%s is an incoming trunk group, so no call can leave on it", element.Trunk.Name))
	}
	return element, element.Trunk != nil
}

// flatten copies into a list the lists that it jumps to, so that a call only ever walks a slice.
func (c *compiler) flatten(list *RouteList, depth int) {
	if list.state != unflattened {
		return
	}
	list.state = underway
	var flat []RouteElement
	for _, element := range list.Elements {
		flat = append(flat, element)
		if element.Kind == Jump && depth <= maxRouteElements {
			flat = append(flat, c.follow(element, depth)...)
		}
		if len(flat) > maxRouteElements || depth > maxRouteElements {
			c.Report(element.Pos, "limit", fmt.Sprintf("a route list has at most %d elements, counting the lists that it jumps to", maxRouteElements))
			flat = nil
			break
		}
	}
	list.Elements, list.state = flat, flattened
}

func (c *compiler) follow(jump RouteElement, depth int) []RouteElement {
	target := jump.Row.routes()
	if target == nil {
		return nil
	}
	if target.state == underway {
		c.Report(jump.Pos, "route-loop", fmt.Sprintf("%s %s leads back to this list, so a call would go round for ever", jump.Row.table.Name, jump.Row.Key()))
		return nil
	}
	c.flatten(target, depth+1)
	return target.Elements
}

// Routes returns the row's first route list. It is nil if there is none, as in the zero Row.
func (r Row) Routes() *RouteList {
	if r.table == nil {
		return nil
	}
	return r.routes()
}
