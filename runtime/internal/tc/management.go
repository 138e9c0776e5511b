package tc

import (
	"time"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/runtime/internal/engine"
)

// statusInterval is how often a prohibited subsystem is tested.
const statusInterval = 30 * time.Second

// remote is another node's subsystem.
type remote struct {
	pc  mtp3.PointCode
	ssn uint8
}

func (l *Layer) manage(d *Delivery) {
	var m sccp.Management
	if d.Type.IsReturn() {
		return
	}
	if err := m.Decode(d.Data); err != nil {
		l.sw.Report(engine.Fault{Kind: engine.Malformed, PointCode: d.OPC, Detail: "SCCP management: " + err.Error()})
		return
	}
	switch about := (remote{m.PC, m.SSN}); {
	case m.Type == sccp.SST && (m.SSN == sccp.ManagementSSN || l.subsystems[m.SSN] != ""):
		l.tell(d.OPC, sccp.Management{Type: sccp.SSA, SSN: m.SSN, PC: l.own(0).PC})
	case m.Type == sccp.SSA && l.prohibited[about] != nil:
		l.sw.Stop(l.prohibited[about])
		delete(l.prohibited, about)
	case m.Type == sccp.SSP && l.prohibited[about] == nil && l.isDatafilled(about):
		l.prohibit(about)
	}
}

func (l *Layer) isDatafilled(r remote) bool {
	p := l.sw.Policy()
	for row := range p.Table("C7NETSSN").Rows() {
		if r == (remote{mtp3.PointCode(p.Trunk(row.Get("pcname").Text).DPC), uint8(row.Get("ssnumber").Int)}) {
			return true
		}
	}
	return false
}

func (l *Layer) prohibit(r remote) {
	test := &engine.Timer{}
	test.Expired = func() {
		if !l.isDatafilled(r) {
			delete(l.prohibited, r)
			return
		}
		l.tell(r.pc, sccp.Management{Type: sccp.SST, SSN: r.ssn, PC: r.pc})
		l.sw.Start(test, statusInterval)
	}
	l.prohibited[r] = test
	l.sw.Start(test, statusInterval)
}

func (l *Layer) tell(to mtp3.PointCode, m sccp.Management) {
	called := l.own(sccp.ManagementSSN)
	called.PC = to
	l.send(to, 0, &sccp.Message{Type: sccp.UDT, Called: called, Calling: l.own(sccp.ManagementSSN), Data: m.Append(nil)})
}
