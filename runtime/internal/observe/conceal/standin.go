package conceal

import (
	"iter"
	"strings"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// A card's first digits route its queries, but they are its PIN if that was typed first. So a test is given other
// digits that route alike. They are drawn from the policy, and tell nothing of the card but its route.

// mostStandIns is how many numbers are tried for one card.
const mostStandIns = 4096

// cardRoute is where the queries about a card's line go.
type cardRoute struct {
	validation, portability destination
	portabilityType         std.C7GTTYPERow
}

type destination struct{ node, subsystem, backup string }

// standIn returns ten digits that a policy routes as it does a card's line, or else zeros.
func standIn(p *rules.Policy, line string) string {
	wanted := routeOf(p, line)
	tried := 0
	for start := range startsOfRoutes(p) {
		candidate := start + strings.Repeat("0", lineLength-len(start))
		if routeOf(p, candidate) == wanted {
			return candidate
		}
		tried++
		if tried == mostStandIns {
			break
		}
	}
	return fill(line, 0, '0')
}

// startsOfRoutes gives the first digits at which a route may change.
func startsOfRoutes(p *rules.Policy) iter.Seq[string] {
	return func(yield func(string) bool) {
		for digit := range strings.SplitSeq("0123456789", "") {
			if !yield(digit) {
				return
			}
		}
		for row := range std.C7GTT.Rows(p) {
			if !yield(row.Fromdig()) {
				return
			}
		}
		for row := range std.PORTNUMS.Rows(p) {
			if !yield(row.Lnpkey()) {
				return
			}
		}
	}
}

func routeOf(p *rules.Policy, line string) cardRoute {
	route := cardRoute{validation: destinationOf(p, "ACCSGT", line)}
	if portable := std.PORTNUMS.Find(p, line); portable.Found() {
		route.portabilityType = portable.Gttname()
		route.portability = destinationOf(p, route.portabilityType.Key(), line)
	}
	return route
}

func destinationOf(p *rules.Policy, translationType, line string) destination {
	row := std.C7GTT.Find(p, translationType, line)
	return destination{row.Pcname(), row.Ssname(), row.Backup()}
}
