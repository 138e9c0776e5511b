package link

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// route is the ways to one destination.
type route struct {
	links []*link
	paths []path // usable now
	reach engine.Reach
}

type path struct {
	link        *link
	association *association
}

const unannounced = engine.Reach(255)

// refresh works out the usable paths, and tells the user of each destination whose reach has changed.
func (m *Manager) refresh() {
	var changed []mtp3.PointCode
	for pc, r := range m.routes {
		if reach := r.choosePaths(m, pc); reach != r.reach {
			r.reach, changed = reach, append(changed, pc)
		}
	}
	// The user sends as it hears, so it hears only when every route is right.
	slices.Sort(changed)
	for _, pc := range changed {
		m.user.SetReach(pc, m.routes[pc].reach)
	}
}

// choosePaths uses restricted paths only when there is no other.
func (r *route) choosePaths(m *Manager, pc mtp3.PointCode) engine.Reach {
	r.paths = r.paths[:0]
	reach := engine.Reachable
	for _, restricted := range [...]bool{false, true} {
		for _, l := range r.links {
			n := l.news[pc]
			if n.prohibited || n.restricted != restricted || m.now.Before(n.noUserPartUntil) {
				continue
			}
			for _, a := range l.active {
				r.paths = append(r.paths, path{l, a})
				if a.congested || m.now.Before(n.congestedUntil) {
					reach = engine.Congested
				}
			}
		}
		if len(r.paths) > 0 {
			return reach
		}
	}
	return engine.Unreachable
}

// Send queues a message on the path that its SLS picks, and reports whether there was one.
func (m *Manager) Send(message mtp3.Message) bool {
	r := m.routes[message.DPC]
	if r == nil || len(r.paths) == 0 {
		return false
	}
	p := r.paths[int(message.SLS)%len(r.paths)]
	p.association.send(p.link.begin(p.association, m3ua.DATA).ProtocolData(message))
	return true
}

func (a *association) onData(m *m3ua.Message) error {
	data, err := m.ProtocolData()
	if err != nil {
		return err
	}
	l, err := a.carrier(m, data.OPC)
	switch appearance, named := m.Uint32(m3ua.TagNetworkAppearance); {
	case err != nil:
		return err
	case l == nil:
		a.m.refuse(WrongOrigin, a.conn.String(), fmt.Sprintf("point code %v does not belong to this association", data.OPC))
		a.sendError(m3ua.InvalidParameterValue, m.Append(nil))
	case named && l.config.NetworkAppearance.Given && appearance != l.config.NetworkAppearance.Value:
		return m3ua.InvalidNetworkAppearance
	case data.DPC != a.m.pointCode || data.Network != a.m.network:
		a.m.refuse(WrongOrigin, a.conn.String(), fmt.Sprintf("the message is for %v in network %d, which is not this node", data.DPC, data.Network))
		if a.dialler == nil && data.DPC != a.m.pointCode {
			a.send(l.begin(a, m3ua.DUNA).Uint32(m3ua.TagAffectedPointCode, uint32(data.DPC)&0xffffff))
		}
	case !a.m.user.Serves(data.Service):
		const unequippedRemoteUser = 1 << 16
		a.m.refuse(BadMessage, a.conn.String(), fmt.Sprintf("this node has no user part %d", data.Service))
		if a.dialler == nil {
			a.send(l.begin(a, m3ua.DUPU).Uint32(m3ua.TagAffectedPointCode, uint32(data.DPC)).Uint32(m3ua.TagUserCause, unequippedRemoteUser|uint32(data.Service)))
		}
	default:
		if n := l.news[data.OPC]; data.Service == mtp3.ISUP && a.m.now.Before(n.noUserPartUntil) {
			n.noUserPartUntil = a.m.now // it has just spoken
			a.m.refresh()
		}
		a.m.user.Receive(data)
	}
	return nil
}

// carrier returns the link on which this association may carry messages from a point code, or nil.
func (a *association) carrier(m *m3ua.Message, opc mtp3.PointCode) (*link, error) {
	context, named := m.Uint32(m3ua.TagRoutingContext)
	var err error = m3ua.UnexpectedMessage
	for _, l := range a.links {
		switch {
		// Over SCTP, DATA can overtake the acknowledgement that makes this node active.
		case !slices.Contains(l.active, a) && a.state != awaitActiveAck:
		case named && l.config.RoutingContext.Given && context != l.config.RoutingContext.Value:
			if err != nil {
				err = m3ua.InvalidRoutingContext
			}
		case l.news[opc] != nil:
			return l, nil
		default:
			err = nil
		}
	}
	return nil, err
}

func (l *link) destinations() []mtp3.PointCode { return slices.Sorted(maps.Keys(l.news)) }
