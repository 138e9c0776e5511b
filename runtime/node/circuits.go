package node

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
)

func unknownTrunk(p *rules.Policy, name string) string {
	name = fmt.Sprintf("%.64s", name)
	if nearest := dsl.Nearest(name, p.TrunkNames()); nearest != "" {
		return fmt.Sprintf("unknown trunk group %q; did you mean %q?", name, nearest)
	}
	return fmt.Sprintf("unknown trunk group %q", name)
}

// choose finds the circuits that a list names. It runs on the loop, so that no reload comes between.
func (l *loop) choose(trunk, list string) (*rules.Trunk, []uint16, error) {
	t := l.sw.Policy().Trunk(trunk)
	switch {
	case t == nil:
		return nil, nil, notFound(unknownTrunk(l.sw.Policy(), trunk))
	case len(t.CICs) == 0:
		return nil, nil, notFound(t.Name + " is a route set, and has no circuits")
	case strings.EqualFold(strings.TrimSpace(list), "all"):
		return t, t.CICs, nil
	}
	chosen, err := parseCICs(t, list)
	return t, chosen, err
}

// parseCICs reads a list such as "1..24, 30". A range may span a gap in the group, but its ends must exist.
func parseCICs(t *rules.Trunk, list string) (chosen []uint16, _ error) {
	const mostParts = 1000
	parts := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	if len(parts) == 0 || len(parts) > mostParts {
		return nil, badField("cics", fmt.Sprintf(`must be "all", or up to %d circuits and ranges such as "1..24, 30"`, mostParts))
	}
	reaches := make([]int, len(t.CICs)) // how far the longest range from each place goes
	for _, part := range parts {
		first, last, isRange := strings.Cut(strings.Replace(part, "-", "..", 1), "..")
		if !isRange {
			last = first
		}
		var places [2]int
		for i, text := range []string{first, last} {
			cic, err := strconv.ParseUint(text, 10, 16)
			var found bool
			if places[i], found = slices.BinarySearch(t.CICs, uint16(cic)); err != nil || !found {
				return nil, badField("cics", fmt.Sprintf("has %.20q, which is no circuit of %s", text, t.Name))
			}
		}
		if places[0] > places[1] {
			return nil, badField("cics", fmt.Sprintf("has %s, which runs backwards", part))
		}
		reaches[places[0]] = max(reaches[places[0]], places[1]+1)
	}
	end := 0
	for i, cic := range t.CICs {
		if end = max(end, reaches[i]); i < end {
			chosen = append(chosen, cic)
		}
	}
	return chosen, nil
}

func (l *loop) describeCircuits(t *rules.Trunk, cics []uint16) []admin.Circuit {
	all := make([]admin.Circuit, len(cics))
	for i, cic := range cics {
		info := l.sw.Circuit(t, isup.CIC(cic))
		c := admin.Circuit{CIC: cic, State: info.State, Call: info.Call}
		if info.BlockedByHand {
			c.BlockedBy = append(c.BlockedBy, "hand")
		}
		if _, listed := slices.BinarySearch(t.Blocked, cic); listed {
			c.BlockedBy = append(c.BlockedBy, "policy")
		}
		if info.RemotelyBlocked {
			c.BlockedBy = append(c.BlockedBy, "far end")
		}
		all[i] = c
	}
	return all
}

func (a *api) circuits(r *request) (all []admin.Circuit, err error) {
	a.node.inspect(func(l *loop) {
		t, cics, refused := l.choose(r.PathValue("trunk"), cmp.Or(r.query.Get("cics"), "all"))
		all, err = l.describeCircuits(t, cics), refused
	})
	return all, err
}

func (a *api) maintain(what admin.Maintenance) func(*request) ([]admin.Circuit, error) {
	return func(r *request) (all []admin.Circuit, _ error) {
		choice, err := readJSON[admin.CircuitChoice](r)
		if l := a.node.loop; err == nil {
			l.do(func() { all, err = l.maintain(what, r.PathValue("trunk"), choice, r.holder.Name) })
		}
		if err != nil {
			return nil, err
		}
		return all, a.node.awaitSync()
	}
}

func (l *loop) maintain(what admin.Maintenance, trunk string, choice admin.CircuitChoice, who string) ([]admin.Circuit, error) {
	t, cics, err := l.choose(trunk, choice.CICs)
	if err != nil {
		return nil, err
	}
	if what == admin.Reset {
		busy := slices.DeleteFunc(l.describeCircuits(t, cics), func(c admin.Circuit) bool { return c.Call == 0 })
		if len(busy) > 0 && !choice.Force {
			return nil, fmt.Errorf("a reset would end the calls on %d of these circuits, such as %d; force it if that is meant", len(busy), busy[0].CIC)
		}
		for _, c := range busy {
			l.recorder.Intervene(c.Call, fmt.Sprintf("%s circuit %d reset by %s", t.Name, c.CIC, who))
		}
		l.sw.Reset(t, cics)
	} else {
		l.sw.Block(t, cics, what == admin.Block)
	}
	l.readClock() // which lets the features settle
	return l.describeCircuits(t, cics), nil
}
