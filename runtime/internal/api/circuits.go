package api

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
)

// The routes of circuits.

func (s *Server) circuits(r *request) ([]admin.Circuit, error) {
	list := cmp.Or(r.query.Get("cics"), "all")
	return s.node.Circuits.Describe(circuitsNamed(r.PathValue("trunk"), list))
}

func (s *Server) maintain(what admin.Maintenance) func(*request) ([]admin.Circuit, error) {
	return func(r *request) ([]admin.Circuit, error) {
		choice, err := readJSON[admin.CircuitChoice](r)
		if err != nil {
			return nil, err
		}
		find := circuitsNamed(r.PathValue("trunk"), choice.CICs)
		all, err := s.node.Circuits.Maintain(find, what, choice.Force, r.holder.Name)
		if err != nil {
			return nil, err
		}
		return all, s.node.Storage.AwaitSync()
	}
}

func circuitsNamed(trunk, list string) CircuitFinder {
	return func(p *rules.Policy) (*rules.Trunk, []uint16, error) {
		t := p.Trunk(trunk)
		switch {
		case t == nil:
			return nil, nil, refusal.NotFound(unknownTrunk(p, trunk))
		case len(t.CICs) == 0:
			return nil, nil, refusal.NotFound(t.Name + " is a route set, and has no circuits")
		case strings.EqualFold(strings.TrimSpace(list), "all"):
			return t, t.CICs, nil
		}
		chosen, err := parseCICs(t, list)
		return t, chosen, err
	}
}

// parseCICs reads a list such as "1..24, 30". A range may span a gap in the group, but its ends must exist.
func parseCICs(t *rules.Trunk, list string) (chosen []uint16, _ error) {
	const mostParts = 1000
	parts := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	if len(parts) == 0 || len(parts) > mostParts {
		return nil, refusal.BadField("cics", fmt.Sprintf(`must be "all", or up to %d circuits and ranges such as "1..24, 30"`, mostParts))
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
			places[i], found = slices.BinarySearch(t.CICs, uint16(cic))
			if err != nil || !found {
				return nil, refusal.BadField("cics", fmt.Sprintf("has %.20q, which is no circuit of %s", text, t.Name))
			}
		}
		if places[0] > places[1] {
			return nil, refusal.BadField("cics", fmt.Sprintf("has %s, which runs backwards", part))
		}
		reaches[places[0]] = max(reaches[places[0]], places[1]+1)
	}
	end := 0
	for i, cic := range t.CICs {
		end = max(end, reaches[i])
		if i < end {
			chosen = append(chosen, cic)
		}
	}
	return chosen, nil
}

func unknownTrunk(p *rules.Policy, name string) string {
	name = fmt.Sprintf("%.64s", name)
	if nearest := dsl.Nearest(name, p.TrunkNames()); nearest != "" {
		return fmt.Sprintf("unknown trunk group %q; did you mean %q?", name, nearest)
	}
	return fmt.Sprintf("unknown trunk group %q", name)
}
