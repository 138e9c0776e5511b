package lines

import (
	"strconv"
)

// Where a leg leads, through the engine and through the legs that are joined here.

// beyond returns the engine's other leg if that leads to the lines too, and else its trunk group and circuit.
func (l *leg) beyond() (local *leg, circuit string) {
	call, side := l.call()
	if other := side.Other(); call != nil && call.Has(other) {
		return l.legs[idOf(call.PointCode(other), call.CIC(other))], call.Trunk(other) + " " + strconv.Itoa(int(call.CIC(other)))
	}
	return nil, ""
}

func (l *leg) leadsToLines() bool {
	call, side := l.call()
	return call != nil && l.trunks[call.PointCode(side.Other())] != nil
}

// farEnd follows joined legs to a line of this exchange, or else to a trunk's circuit.
func (l *leg) farEnd() (s *station, via *leg, circuit string) {
	const mostJoins = 32
	for range mostJoins {
		via, circuit = l.beyond()
		if via == nil || via.peer == nil {
			break
		}
		l = via.peer
	}
	if via != nil {
		return via.station, via, ""
	}
	return nil, nil, circuit
}

// path names the far end for the gateway.
func (l *leg) path() string {
	s, _, circuit := l.farEnd()
	if s != nil {
		return s.dn
	}
	return circuit
}
