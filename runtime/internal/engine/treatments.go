package engine

import (
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// treatments are the rows of TMTCNTL that the basic call itself gives.
type treatments struct {
	vacant, unknownCarrier, disconnect, noAnswer, looping, partialDial rules.Row
	noCircuit, reorder, overload, systemFailure, timeout               rules.Row
}

func bindTreatments(p *rules.Policy) treatments {
	row := func(name std.Treatment) rules.Row { return Treatment(p, name).Treatment }
	return treatments{
		vacant:         row(std.TreatmentVACT),
		unknownCarrier: row(std.TreatmentCACE),
		disconnect:     row(std.TreatmentDISC),
		noAnswer:       row(std.TreatmentANTO),
		looping:        row(std.TreatmentHOPX),
		partialDial:    row(std.TreatmentPDIL),
		noCircuit:      row(std.TreatmentNCRT),
		reorder:        row(std.TreatmentRODR),
		overload:       row(std.TreatmentNOSC),
		systemFailure:  row(std.TreatmentSYFL),
		timeout:        row(std.TreatmentSSTO),
	}
}

func (t *treatments) cause(treatment rules.Row) cause {
	row := std.TMTCNTL.Typed(treatment)
	c := cause{value: uint8(row.Cause())}
	if row.Coding() == std.TMTCNTLCodingANSI {
		c.coding = isup.CodingANSI
	}
	return c
}

// Treatment is the decision to end a call with a standard row of TMTCNTL.
func Treatment(p *rules.Policy, name std.Treatment) rules.Decision {
	row := std.TMTCNTL.Find(p, string(name)) // a standard row can be replaced, but not removed
	return rules.Decision{Verb: rules.Release, Treatment: row.Row}
}
