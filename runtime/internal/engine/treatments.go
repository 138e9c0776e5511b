package engine

import (
	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
)

// treatments are the rows of TMTCNTL that the basic call itself gives.
type treatments struct {
	vacant, unknownCarrier, disconnect, noAnswer, looping, partialDial rules.Row
	noCircuit, reorder, overload, systemFailure, timeout               rules.Row

	value, coding rules.Column
}

func bindTreatments(p *rules.Policy) treatments {
	t := p.Table("TMTCNTL")
	row := func(name string) rules.Row {
		found, _ := t.Find(name) // a standard row can be replaced, but not removed
		return found
	}
	return treatments{
		vacant: row("VACT"), unknownCarrier: row("CACE"), disconnect: row("DISC"), noAnswer: row("ANTO"),
		looping: row("HOPX"), partialDial: row("PDIL"), noCircuit: row("NCRT"), reorder: row("RODR"),
		overload: row("NOSC"), systemFailure: row("SYFL"), timeout: row("SSTO"),
		value: t.Column("cause"), coding: t.Column("coding"),
	}
}

func (t *treatments) cause(treatment rules.Row) cause {
	c := cause{value: uint8(treatment.Cell(t.value).Int)}
	if treatment.Cell(t.coding).Text == "ANSI" {
		c.coding = isup.CodingANSI
	}
	return c
}

// Treatment is the decision to end a call with a standard row of TMTCNTL.
func Treatment(p *rules.Policy, name string) rules.Decision {
	row, _ := p.Table("TMTCNTL").Find(name)
	return rules.Decision{Verb: rules.Release, Treatment: row}
}
