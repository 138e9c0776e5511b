package rules

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Change is one difference between two policies' sources.
type Change struct {
	// Subject is a table's name, or as "rule NAME", "trunk NAME".
	Subject string
	// Key names a row or a parameter.
	Key string
	// Point is where a rule runs.
	Point Point
	// Probes lie on the boundaries of what changed, on either side.
	Probes []Probe

	probe func() []Probe
}

// FindProbes works out the probes of a change that Differences gave.
func (c *Change) FindProbes() []Probe {
	if c.probe == nil {
		return c.Probes
	}
	return c.probe()
}

func (c *Change) String() string { return strings.TrimSpace(c.Subject + " " + c.Key) }

// Compare lists what differs between two policies.
func Compare(before, after *Policy) (changes []Change) {
	changes = Differences(before, after)
	for i := range changes {
		changes[i].Probes = changes[i].FindProbes()
	}
	return changes
}

// Differences is Compare without the probes, which cost much more than the changes. One goroutine at a
// time may ask for those that it needs.
func Differences(before, after *Policy) (changes []Change) {
	both := [2]*prober{newProber(before), newProber(after)}
	for _, name := range unionKeys(before.tables, after.tables) {
		changes = append(changes, compareTables(both, name)...)
	}
	changes = append(changes, compareRules(both)...)
	changes = append(changes, compareServices(both)...)
	for _, name := range unionKeys(before.trunks, after.trunks) {
		if before.trunks[name].describe() != after.trunks[name].describe() {
			probe := func() []Probe { return []Probe{{"trunk": {name}}} }
			changes = append(changes, Change{Subject: "trunk " + name, probe: probe})
		}
	}
	if describeNetwork(before) != describeNetwork(after) {
		changes = append(changes, Change{Subject: "the office and its links"})
	}
	return changes
}

func unionKeys[V any](a, b map[string]V) []string {
	return slices.Compact(slices.Sorted(slices.Values(append(sortedKeys(a), sortedKeys(b)...))))
}

func (t *Trunk) describe() string {
	if t == nil {
		return ""
	}
	return fmt.Sprint(t.Type, t.MF, t.Lines, t.DPC, t.CICs, t.Blocked, t.Direction, t.Selection)
}

func describeNetwork(p *Policy) string {
	var text strings.Builder
	fmt.Fprintln(&text, p.Office.Name, p.Office.PointCode, p.Office.Network, p.Office.Listen, p.Office.Zone)
	for _, l := range p.Links {
		fmt.Fprintln(&text, l.Name, l.Connect, l.Local, l.Accept, l.RoutingContext, l.NetworkAppearance, l.Mode, l.Heartbeat, l.Destinations)
	}
	return text.String()
}

func compareTables(both [2]*prober, name string) (changes []Change) {
	reported := map[string]bool{}
	report := func(key string, probe func() []Probe) {
		if !reported[key] {
			reported[key] = true
			changes = append(changes, Change{Subject: name, Key: key, probe: probe})
		}
	}
	for side, p := range both {
		t, other := p.tables[name], both[1-side].tables[name]
		switch {
		case t == nil:
		case t.isParameters:
			for i := range t.columns {
				if key := t.columns[i].name; !other.hasParameter(key, t.Row(0).Cell(Column(i)).Text) {
					report(strings.ToUpper(key), func() []Probe { return p.ofReaders(t, nil) })
				}
			}
		default:
			for row := range t.Rows() {
				if !other.has(row) {
					report(row.Key(), func() []Probe { return p.ofRow(row) })
				}
			}
		}
	}
	return changes
}

// hasParameter reports whether the table, which may be nil, gives a parameter a value.
func (t *Table) hasParameter(name, value string) bool {
	return t != nil && t.isParameters && t.Column(name) >= 0 && t.Row(0).Cell(t.Column(name)).Text == value
}

// has reports whether the table, which may be nil, has a row like one of another policy's.
func (t *Table) has(row Row) bool {
	if t == nil || t.isParameters || len(t.keys) != len(row.table.keys) || len(t.columns) != len(row.table.columns) {
		return false
	}
	if t.decides() { // where a row stands is part of what it means
		return int(row.index) < t.Len() && t.Row(int(row.index)).String() == row.String() || int(row.index) >= row.table.ownRows
	}
	keys := make([]string, len(t.keys))
	for i, col := range row.table.keys {
		keys[i] = row.Cell(col).Text
	}
	twin, found := t.Find(keys...)
	for i := 0; found && i < len(t.columns); i++ {
		found = twin.Cell(Column(i)).Text == row.Cell(Column(i)).Text
	}
	return found
}

// compareRules counts a rule as changed if its text has, or its order among the rules of both.
func compareRules(both [2]*prober) (changes []Change) {
	type version struct {
		text    string
		at      Point
		entries []*entry
	}
	var versions [2]map[string]version
	names := [2]map[string]bool{{}, {}}
	for side, p := range both {
		for _, r := range p.AllRules() {
			names[side][r.String()] = true
		}
	}
	for side, p := range both {
		versions[side] = map[string]version{}
		for _, at := range Points() {
			previous := ""
			for _, e := range slices.Concat(p.Rules(at).entries, p.Triggers(at).entries, p.Notices(at).entries) {
				v := versions[side][e.rule.String()]
				versions[side][e.rule.String()] = version{v.text + previous + " " + e.rule.text, at, append(v.entries, &e)}
				if names[1-side][e.rule.String()] {
					previous = e.rule.String()
				}
			}
		}
	}
	var earlier func() Probe // the first probe of the latest change
	for _, name := range unionKeys(versions[0], versions[1]) {
		old, current := versions[0][name], versions[1][name]
		if old.text == current.text {
			continue
		}
		own := func() []Probe {
			return slices.Concat(both[0].ofEntries(old.entries), both[1].ofEntries(current.entries))
		}
		change := Change{Subject: name, Point: max(old.at, current.at), probe: own}
		// Two rules that have changed places differ only for a call that meets both.
		if neighbour := earlier; neighbour != nil && changes[len(changes)-1].Point == change.Point {
			change.probe = func() []Probe {
				probes, joint := own(), neighbour()
				maps.Copy(joint, probes[0])
				return append(probes, joint)
			}
		}
		earlier = func() Probe { return own()[0] }
		changes = append(changes, change)
	}
	return changes
}

// compareServices tries a changed service with the calls of the first triggers that start it.
func compareServices(both [2]*prober) (changes []Change) {
	const mostTriggers = 256
	for _, name := range unionKeys(both[0].services, both[1].services) {
		before, after := both[0].services[name], both[1].services[name]
		if before != nil && after != nil && before.text == after.text {
			continue
		}
		probe := func() (probes []Probe) {
			for _, p := range both {
				starters := p.starters[p.services[name]]
				probes = append(probes, p.ofEntries(starters[:min(len(starters), mostTriggers)])...)
			}
			return probes
		}
		changes = append(changes, Change{Subject: cmp.Or(after, before).String(), Point: OCalledPartyBusy, probe: probe})
	}
	return changes
}

func (p *prober) ofEntries(entries []*entry) (probes []Probe) {
	for _, e := range entries {
		probes = append(probes, p.ofEntry(e, nil))
	}
	return probes
}
