package link

import (
	"slices"
	"time"

	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
)

// Signalling network management (4.5).

const (
	auditInterval = 10 * time.Second
	// Nothing announces the end of congestion or the return of a user part, so both are timed.
	congestionHold = 5 * time.Second
	userPartHold   = 30 * time.Second
	// perMessage is the most point codes in one message.
	perMessage = 256
)

// news is what a link's peer has said about a destination.
type news struct {
	prohibited, restricted          bool
	congestedUntil, noUserPartUntil time.Time
}

func (a *association) onNetworkNews(m *m3ua.Message) error {
	if _, found := m.Find(m3ua.TagAffectedPointCode); !found {
		return m3ua.MissingParameter
	}
	contexts := slices.Collect(m.Uint32s(m3ua.TagRoutingContext))
	for _, l := range a.links {
		if own := l.config.RoutingContext; own.Given && len(contexts) > 0 && !slices.Contains(contexts, own.Value) {
			continue
		}
		for affected := range m.Uint32s(m3ua.TagAffectedPointCode) {
			for pc, n := range l.news {
				if m3ua.AffectedPointCode(affected).Covers(pc) {
					n.hear(m, a.m.now)
				}
			}
		}
	}
	return nil
}

func (n *news) hear(m *m3ua.Message, now time.Time) {
	switch m.Kind {
	case m3ua.SCON:
		n.congestedUntil = now.Add(congestionHold)
		if level, given := m.Uint32(m3ua.TagCongestion); given && level&0xff == 0 {
			n.congestedUntil = now
		}
	case m3ua.DUPU:
		if userAndCause, _ := m.Uint32(m3ua.TagUserCause); uint16(userAndCause) == uint16(mtp3.ISUP) {
			n.noUserPartUntil = now.Add(userPartHold)
		}
	default:
		n.prohibited, n.restricted = m.Kind == m3ua.DUNA, m.Kind == m3ua.DRST
	}
}

// audit asks the gateway about some of the link's destinations.
func (l *link) audit(wanted func(*news) bool) {
	l.audited = l.m.now
	var asked []uint32
	for _, pc := range l.destinations() {
		if wanted(l.news[pc]) {
			asked = append(asked, uint32(pc))
		}
	}
	for _, a := range l.active {
		for some := range slices.Chunk(asked, perMessage) {
			a.send(l.begin(a, m3ua.DAUD).Uint32(m3ua.TagAffectedPointCode, some...))
		}
	}
}

// onAudit answers for this node alone: it transfers no messages to others.
func (a *association) onAudit(m *m3ua.Message) error {
	var own, others []uint32
	for affected := range m.Uint32s(m3ua.TagAffectedPointCode) {
		if m3ua.AffectedPointCode(affected).Covers(a.m.pointCode) {
			own = []uint32{uint32(a.m.pointCode)}
		} else {
			others = append(others, affected)
		}
	}
	if len(own)+len(others) == 0 {
		return m3ua.MissingParameter
	}
	answer := func(kind m3ua.Kind, affected []uint32) {
		for some := range slices.Chunk(affected, perMessage) {
			a.send(echo(a.begin(kind), m, m3ua.TagNetworkAppearance, m3ua.TagRoutingContext).Uint32(m3ua.TagAffectedPointCode, some...))
		}
	}
	answer(m3ua.DAVA, own)
	answer(m3ua.DUNA, others)
	return nil
}
