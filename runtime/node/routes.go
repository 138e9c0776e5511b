package node

import (
	"strings"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
)

// route is one operation under /api/v1. Its pattern ends with the query parameters that it takes; any
// other is refused. A test holds admin.OpenAPI to this table.
type route struct {
	pattern string
	who     audience
	handle  handler
}

// takesSecrets reports whether a card number or a PIN is expected in the route's requests.
func (r route) takesSecrets() bool { return r.who == workers || strings.Contains(r.pattern, " /data/") }

// bodyLimit is the most octets that a request may send.
func (r route) bodyLimit() int64 {
	switch operation, _, _ := strings.Cut(r.pattern, "?"); operation {
	case "POST /policy/push", "POST /policy/dry-run":
		return maxPolicySize
	case "POST /numbers":
		return maxNumbersSize
	}
	return maxRequestSize
}

func (a *api) routes() []route {
	n := a.node
	return []route{
		{"GET /session", anyone, answer(a.session)},
		{"GET /status", readers, always(n.Status)},
		{"GET /history?seconds", readers, answer(a.history)},
		{"GET /links", readers, always(func() []admin.Link { return n.Status().Links })},

		{"GET /trunks", readers, always(func() []admin.TrunkGroup { return n.Status().Trunks })},
		{"GET /trunks/{trunk}/circuits?cics", readers, answer(a.circuits)},
		{"POST /trunks/{trunk}/block", administrators, answer(a.maintain(admin.Block))},
		{"POST /trunks/{trunk}/unblock", administrators, answer(a.maintain(admin.Unblock))},
		{"POST /trunks/{trunk}/reset", administrators, answer(a.maintain(admin.Reset))},

		{"GET /calls?number&trunk&ended&limit", readers, answer(a.calls)},
		{"GET /calls/{call}", readers, answer(a.call)},
		{"GET /calls/{call}/pcap", numberReaders, a.asPcap(a.recordOfCall)},
		{"GET /calls/{call}/test", numberReaders, a.asTests(a.recordOfCall)},
		{"POST /calls/{call}/release", administrators, answer(a.release)},

		{"POST /trace", readers, answer(a.try)},
		{"GET /traces", readers, answer(a.traces)},
		{"POST /traces", administrators, answer(a.startTrace)},
		{"GET /traces/{trace}", readers, answer(a.trace)},
		{"GET /traces/{trace}/steps", readers, a.streamSteps},
		{"GET /traces/{trace}/pcap", numberReaders, a.asPcap(a.recordsOfTrace)},
		{"GET /traces/{trace}/test", numberReaders, a.asTests(a.recordsOfTrace)},
		{"DELETE /traces/{trace}", administrators, answer(a.deleteTrace)},

		{"GET /policy?generation", readers, answer(a.outline)},
		{"GET /policy/source?file&from&lines&generation", readers, answer(a.excerpt)},
		{"GET /policy/generations", readers, answer(func(*request) ([]admin.Generation, error) { return n.Generations() })},
		{"GET /policy/diff?from&to", readers, answer(a.compare)},
		{"POST /policy/dry-run", administrators, answer(a.dryRun)},
		{"POST /policy/reload", administrators, answer(a.reload)},
		{"POST /policy/push", administrators, answer(a.push)},
		{"POST /policy/rollback?generation", administrators, answer(a.rollback)},

		{"POST /numbers?name&full", administrators, answer(a.loadNumbers)},
		{"GET /numbers/{number}", readers, answer(a.findNumber)},
		{"POST /lnp/verify", administrators, answer(a.verify)},
		{"GET /lnp/gaps/{number}", readers, answer(a.findGap)},

		{"GET /data", readers, always(n.dataTables)},
		{"GET /data/{table}?under&where&after&limit", numberReaders, answer(a.searchData)},
		{"GET /data/{table}/{keys}", numberReaders, answer(a.readEntry)},
		{"POST /data/{table}/{keys}", administrators, a.changeEntry((*sdf.Function).Add)},
		{"PATCH /data/{table}/{keys}", administrators, a.changeEntry((*sdf.Function).Modify)},
		{"DELETE /data/{table}/{keys}", administrators, answer(a.removeEntry)},

		{"GET /positions", readers, always(n.Positions)},
		{"GET /ports/{port}", workers, answer(a.portState)},
		{"POST /ports/{port}/commands", workers, answer(a.command)},
		{"GET /ports/{port}/events?after", workers, a.streamEvents},

		{"GET /billing?format&from", numberReaders, a.exportBilling},
		{"GET /backup", administrators, a.backup},
		{"GET /verify", administrators, answer(a.verifyStore)},

		{"GET /tokens", administrators, always(a.keyring.Grants)},
		{"POST /tokens", administrators, answer(a.addToken)},
		{"DELETE /tokens/{name}", administrators, answer(a.revokeToken)},
		{"GET /audit?limit&ports", administrators, answer(a.auditEntries)},
	}
}

// audience is who may use a route, besides administrators. What only they or workers may do is audited,
// unless it is a GET.
type audience string

const (
	anyone  audience = "any"
	readers audience = "read-only"
	// numberReaders get what cannot be masked: they are the readers, unless numbers are.
	numberReaders audience = "read-only, unless numbers are masked"
	// workers are the operators whose token has the path's port.
	workers        audience = "operator"
	administrators audience = "administrator"
)

func (a *api) admits(who audience, r *request) bool {
	switch role := r.holder.Role; who {
	case anyone:
		return true
	case readers:
		return role == access.Administrator || role == access.ReadOnly
	case numberReaders:
		return role == access.Administrator || role == access.ReadOnly && !a.node.config.MaskNumbers
	case workers:
		return r.holder.Works(r.PathValue("port"))
	default:
		return role == access.Administrator
	}
}
