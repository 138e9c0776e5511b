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
}

func (c *Change) String() string { return strings.TrimSpace(c.Subject + " " + c.Key) }

// Compare lists what differs between two policies.
func Compare(before, after *Policy) (changes []Change) {
	both := [2]*Policy{before, after}
	for _, name := range unionKeys(before.tables, after.tables) {
		changes = append(changes, compareTables(both, name)...)
	}
	changes = append(changes, compareRules(both)...)
	changes = append(changes, compareServices(both)...)
	for _, name := range unionKeys(before.trunks, after.trunks) {
		if before.trunks[name].describe() != after.trunks[name].describe() {
			changes = append(changes, Change{Subject: "trunk " + name, Probes: []Probe{{"trunk": {name}}}})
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
	text := fmt.Sprint(p.Office.Name, p.Office.PointCode, p.Office.Network, p.Office.Listen, p.Office.Zone)
	for _, l := range p.Links {
		text += fmt.Sprint(l.Name, l.Connect, l.Local, l.Accept, l.RoutingContext, l.NetworkAppearance, l.Mode, l.Heartbeat, l.Destinations)
	}
	return text
}

func compareTables(both [2]*Policy, name string) (changes []Change) {
	reported := map[string]bool{}
	for side, p := range both {
		t, other := p.tables[name], both[1-side].tables[name]
		if t == nil {
			continue
		}
		for i := 0; t.isParameters && i < len(t.columns); i++ {
			key := strings.ToUpper(t.columns[i].name)
			if !reported[key] && (other == nil || other.Column(key) < 0 || other.Row(0).Cell(other.Column(key)).Text != t.Row(0).Cell(Column(i)).Text) {
				reported[key], changes = true, append(changes, Change{Subject: name, Key: key, Probes: p.probesOfReaders(t, nil)})
			}
		}
		for i := 0; !t.isParameters && i < t.Len(); i++ {
			if row := t.Row(i); !other.has(row) && !reported[row.Key()] {
				reported[row.Key()], changes = true, append(changes, Change{Subject: name, Key: row.Key(), Probes: p.probesOfRow(row)})
			}
		}
	}
	return changes
}

// has reports whether the table, which may be nil, has a row like one of another policy's.
func (t *Table) has(row Row) bool {
	if t == nil || len(t.keys) != len(row.table.keys) || len(t.columns) != len(row.table.columns) {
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
func compareRules(both [2]*Policy) (changes []Change) {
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
	for _, name := range unionKeys(versions[0], versions[1]) {
		if versions[0][name].text == versions[1][name].text {
			continue
		}
		change := Change{Subject: name, Point: max(versions[0][name].at, versions[1][name].at)}
		for side, p := range both {
			for _, e := range versions[side][name].entries {
				change.Probes = append(change.Probes, p.probeOf(e, nil))
			}
		}
		// Two rules that have changed places differ only for a call that meets both.
		if last := len(changes) - 1; last >= 0 && changes[last].Point == change.Point {
			joint := maps.Clone(changes[last].Probes[0])
			maps.Copy(joint, change.Probes[0])
			change.Probes = append(change.Probes, joint)
		}
		changes = append(changes, change)
	}
	return changes
}

// compareServices tries a changed service with the calls of the triggers that start it.
func compareServices(both [2]*Policy) (changes []Change) {
	for _, name := range unionKeys(both[0].services, both[1].services) {
		before, after := both[0].services[name], both[1].services[name]
		if before != nil && after != nil && before.text == after.text {
			continue
		}
		change := Change{Subject: cmp.Or(after, before).String(), Point: OCalledPartyBusy}
		for _, p := range both {
			for _, at := range Points() {
				for _, e := range p.Triggers(at).entries {
					if q := e.rule.Query; q != nil && q.Service != nil && q.Service == p.services[name] {
						change.Probes = append(change.Probes, p.probeOf(&e, nil))
					}
				}
			}
		}
		changes = append(changes, change)
	}
	return changes
}
