package rules

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// Query is what a trigger asks of a service control function.
type Query struct {
	// Peer is a row of INPEER. Without one, this node runs Service.
	Peer    Row
	Service *Service
	Key     int
	Mode    QueryMode
	// Type is the trigger's type, and Category its assignment: 0 individual, 1 group and 2 office.
	Type     string
	Category int
	// Continues says that the call goes on if the query fails.
	Continues bool
	// Excludes are the triggers that cannot act on a call with this one.
	Excludes []*Rule

	excludes []dsl.Value
}

// QueryMode says what kind of dialogue a trigger opens.
type QueryMode uint8

// The modes.
const (
	Request QueryMode = iota
	Notify
	Assist // the call comes from a switch that has a dialogue already
)

// query reads the settings that make a trigger ask. It returns nil if there are none.
func (s *settings) query(kind *triggerType, assigned category) *Query {
	q := &Query{Type: kind.name, Category: max(0, int(assigned-subscribed)), excludes: s.list("excludes")}
	q.Mode, q.Continues = QueryMode(s.choice("mode", "request", "notify", "assist")), s.choice("fault", "release", "continue") == 1
	key, hasKey := s.typed("key", countType)
	service, isLocal := s.one("service")
	peer, isRemote := s.one("scp")
	q.Key = key.Int
	switch {
	case !isLocal && !isRemote && q.Mode != Assist:
		if i := slices.IndexFunc([]string{"key", "mode", "fault", "excludes"}, s.has); i >= 0 {
			s.refuse("service", "key, mode, fault and excludes belong to a trigger that has a service or an scp")
		}
		return nil
	case q.Mode == Assist && (isLocal || hasKey):
		s.refuse("mode", "an assisting trigger joins a service that runs already, so it takes neither service nor key")
	case isLocal && (isRemote || hasKey), isRemote && !hasKey && q.Mode != Assist:
		s.refuse("scp", "a trigger has either a service, or an scp and a key")
	case isRemote:
		q.Peer, _ = s.row(s.policy.Table("INPEER"), peer)
	case isLocal:
		s.useService(q, service, kind.at)
	}
	return q
}

func (s *settings) useService(q *Query, name dsl.Value, at Point) {
	switch service := s.policy.Service(name.Text); {
	case service == nil:
		s.unknownService(name)
	case service.Task:
		s.refuse("service", fmt.Sprintf("%v has start, so no call begins it", service))
	case q.Mode == Notify && service.acts:
		s.refuse("service", fmt.Sprintf("%v acts on its call, and a notification does not wait for that", service))
	case service.reroutes && !at.allows(mayReroute):
		s.refuse("service", fmt.Sprintf("%v may send its call elsewhere, which is too late at %s", service, at))
	default:
		q.Service, q.Key, q.Peer = service, service.Key, s.policy.Parameter("INPARM", "SERVICES_AT").Target
	}
}

// resolveExclusions refuses to assign two incompatible triggers to the same subscriber (Q.1214 4.2.4.2).
func (c *compiler) resolveExclusions() {
	askers := map[string]*Rule{}
	for _, r := range c.policy.AllRules() {
		if r.Query != nil {
			askers[strings.ToLower(r.Name)] = r
		}
	}
	for _, name := range sortedKeys(askers) {
		r := askers[name]
		subscribers := map[string]bool{}
		for i := 0; i < len(r.owners) && len(r.Query.excludes) > 0; i++ {
			subscribers[r.owners[i]] = true
		}
		for _, other := range r.Query.excludes {
			rival := askers[other.Lower()]
			if c.Full() {
				return
			}
			if rival == nil {
				c.undeclared(other, "trigger with a service or an scp", sortedKeys(askers))
				continue
			}
			r.Query.Excludes, rival.Query.Excludes = append(r.Query.Excludes, rival), append(rival.Query.Excludes, r)
			if i := slices.IndexFunc(rival.owners, func(owner string) bool { return subscribers[owner] }); i >= 0 {
				c.Report(other.Pos, "incompatible", fmt.Sprintf("%s subscribes to both this trigger and %s", rival.owners[i], rival.Name))
			}
		}
	}
}

// DialCode returns the longest row of DIALCODE that a number begins with, or the zero Row.
func (p *Policy) DialCode(number string) Row {
	const longest = 8
	codes := p.tables["DIALCODE"]
	for length := min(longest, len(number)); length > 0 && codes.Len() > 0; length-- {
		if row, found := codes.Find(number[:length]); found {
			return row
		}
	}
	return Row{}
}

// escapes reports whether a number is on the escape list, alone or after some codes.
func (p *Policy) escapes(number string) bool {
	for {
		_, listed := p.tables["ESCAPES"].Find(number)
		_, emergency := p.tables["EMERGNUM"].Find(number)
		row := p.DialCode(number)
		code := row.Get("code").Text
		listed = listed || emergency || row.Get("escapes").Bool()
		if listed || code == "" {
			return listed
		}
		number = number[len(code):]
	}
}

// Routes makes a route list of trunk groups' names, and of rows such as "OFRT 100".
func (p *Policy) Routes(names ...string) (list *RouteList, known bool) {
	list = &RouteList{}
	for _, name := range names {
		table, key, isRow := strings.Cut(name, " ")
		switch t, trunk := p.Table(table), p.Trunk(name); {
		case trunk != nil && trunk.Type != "" && trunk.Direction != Incoming:
			list.Elements = append(list.Elements, RouteElement{Trunk: trunk, Pos: trunk.Pos})
		case isRow && t != nil && len(t.keys) == 1:
			row, found := t.Find(p.spellingOf(t.lastKey()).asKey(key))
			if !found || row.routes() == nil {
				return nil, false
			}
			list.Elements = append(append(list.Elements, RouteElement{Kind: Jump, Row: row}), row.routes().Elements...)
		default:
			return nil, false
		}
	}
	return list, true
}

func checkPeer(_ *Policy, r Row) string {
	context := r.Get("context").Text
	switch {
	case (r.Get("gttname").Text == "") != (r.Get("title").Text == ""):
		return "gttname and title go together"
	case r.Get("profile").Text == "ETSI" && r.Get("flows").Text == "DP_SPECIFIC":
		return "Core INAP has no DP-specific operations"
	case context != "" && !objectIdentifier.MatchString(context):
		return "context is an object identifier, such as 0.4.0.1.1.1.0.0"
	case r.Get("scfid").Text != "":
		return repeated(r, "scfid")
	}
	return ""
}

// completeQuery makes asking the trigger's last action, and returns the set that the trigger belongs in.
func (c *compiler) completeQuery(r *Rule, d *dsl.Rule, requests *RuleSet) *RuleSet {
	q, a := r.Query, &r.actions
	for _, action := range d.Actions {
		if !action.Verb.Is("set") || q.Mode == Notify {
			c.Report(action.Verb.Pos, "action", "a trigger that asks may only set fields first, and one that notifies not even that")
		}
	}
	asked := "assist"
	if q.Service != nil {
		asked, r.tables = q.Service.String(), append(r.tables, q.Service.tables...)
	} else if q.Mode != Assist && q.Peer.table != nil {
		asked = fmt.Sprintf("scp %s, key %d", q.Peer.Key(), q.Key)
	}
	a.decision, a.text = (Decision{Verb: Ask, Rule: r}), strings.TrimPrefix(a.text+"; "+asked, "; ")
	if q.Mode == Notify {
		return &c.policy.notices[r.Point]
	}
	return requests
}

// HasAccess reports whether the node hears the callers of a trunk group dial.
func (p *Policy) HasAccess(trunk string) bool {
	t := p.Trunk(trunk)
	return t != nil && t.Lines || p.Options(trunk).Get("access").Bool()
}

// IsNumber reports whether some digits are a whole number of the numbering plan.
func (p *Policy) IsNumber(digits string) bool {
	row, found := p.tables["HNPACODE"].Find(digits)
	return found && len(digits) >= row.Get("mindigs").Int && len(digits) <= row.Get("maxdigs").Int
}

var objectIdentifier = regexp.MustCompile(`^[0-2](\.[0-9]{1,9}){1,19}$`)

// Foresight returns a test of whether some trigger at a point could meet a call, whatever its cause turns
// out to be. It errs towards yes.
func (p *Policy) Foresight(at Point) func(*Evaluator, *Call) bool {
	sets := [...]*RuleSet{p.Triggers(at), p.Notices(at)}
	testsCause := func(e entry) bool {
		return slices.ContainsFunc(e.terms, func(t term) bool { return t.field == causeField })
	}
	always := slices.ContainsFunc(sets[0].entries, testsCause) || slices.ContainsFunc(sets[1].entries, testsCause)
	return func(e *Evaluator, call *Call) bool {
		for i := 0; i < len(sets) && !always; i++ {
			if sets[i].Empty() {
				continue
			}
			e.candidates = sets[i].candidates(e.candidates[:0], call)
			for _, position := range e.candidates {
				if !slices.ContainsFunc(sets[i].entries[position].terms, func(t term) bool { return !t.holds(call) }) {
					return true
				}
			}
		}
		return always
	}
}
