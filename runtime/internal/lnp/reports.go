package lnp

import (
	"cmp"
	"fmt"

	"github.com/cordboard/cordboard/codec/ain"
	"github.com/cordboard/cordboard/codec/sccp"
	"github.com/cordboard/cordboard/codec/tcap"
	"github.com/cordboard/cordboard/runtime/internal/tc"
)

// The logs and OM registers of what a subsystem receives (297-8403-902 chapters 11 and 12).

const sccpGroup, tcapGroup, applicationGroup = "TOPASCCP", "TOPATCAP", "TOPAAPPL"

var (
	returnRegisters  = []string{"NOXLA", "NOXLS", "SUBSYSCG", "SUBSYSFL", "UNEQUSR", "NETWFAIL", "NETWCNG", "MISERROR"}
	packageRegisters = map[tcap.PackageType]string{
		tcap.Unidirectional: "UNIDIRCV", tcap.Conversation: "CONVRCV", tcap.Response: "RSPRCV", tcap.Abort: "ABTRCV",
	}
	componentRegisters = map[tcap.ComponentType]string{
		tcap.Invoke: "INVLRCV", tcap.InvokeNotLast: "INVNRCV", tcap.Result: "RTNRRCV", tcap.Error: "RETERRCV", tcap.Reject: "REJCRCV",
	}
	messageRegisters = map[tcap.Code]string{
		ain.AnalyzeRoute: "ANAROU", tcap.Connect: "ANAROU", ain.SendToResource: "SNTORES", ain.ApplicationError: "APERRRCV",
		ain.ACG: "AUTOCGAP", tcap.AutomaticCodeGap: "AUTOCGAP",
	}
)

// Registers names the OM registers of each group. Those of EXT and OAPCALP5 are kept by tuple.
var Registers = map[string][]string{
	tops:      {"LNPQRY", "LNPPORT", "LNPNPRT", "LNPCAN", "LNPACG", "LNPERR"},
	sccpGroup: returnRegisters,
	tcapGroup: {
		"UNIDISNT", "UNIDIRCV", "QWPESNT", "CONVRCV", "RSPSNT", "RSPRCV", "ABTRCV", "INVLSNT", "INVLRCV", "INVNRCV", "RTNRRCV",
		"RETERSNT", "RETERRCV", "REJCRCV", "NOTRANID", "PKGTOUT",
	},
	applicationGroup: {"INFOANA", "ANAROU", "SNTORES", "APERRSNT", "APERRRCV", "RPERRSNT", "AUTOCGAP", "MISCRCV", "SMSTFULL", "SCPTFULL"},
	tc.Database:      {"ANSWERS", "ERRORS", "GAPS"},
	"EXT":            {"EXTSEIZ", "EXTHI"},
	"OAPCALP5":       {"LNPREQ", "LNPREQS", "LNPREQE"},
}

// peg counts only for TOPSLNP, whose groups these are.
func (q *inquiry) peg(group, name string) {
	if q.subsystem == tops && name != "" {
		q.sw.Peg(group, name)
	}
}

// receive counts a package, and takes it apart.
func (q *inquiry) receive(d *tc.Delivery) (components []tcap.Component, sound bool) {
	q.peg(tcapGroup, packageRegisters[d.Package.Type])
	for rest := d.Package.Components; len(rest) > 0; {
		c, after, err := tcap.NextComponent(rest)
		if err != nil {
			return nil, false
		}
		components, rest = append(components, c), after
		q.peg(tcapGroup, componentRegisters[c.Type])
		q.peg(applicationGroup, cmp.Or(messageRegisters[c.Code], "MISCRCV"))
	}
	return components, d.Err == nil
}

func (q *inquiry) receiveReturn(d *tc.Delivery) {
	q.peg(sccpGroup, returnRegisters[min(int(d.Class), len(returnRegisters)-1)])
	q.logMessage("TCAP101", "UDTS RECEIVED", d, "diagnostic", sccp.CauseName(d.Class))
}

// receiveStray takes a package that names no transaction. It changes nothing.
func (s *Service) receiveStray(d *tc.Delivery) {
	if q := (inquiry{Service: s, subsystem: d.Subsystem}); d.Type.IsReturn() {
		q.receiveReturn(d)
	} else {
		q.receive(d)
		s.logMessage("TCAP199", "BAD PKG RCVD", d)
	}
}

func (s *Service) logMessage(name, reason string, d *tc.Delivery, more ...string) {
	s.sw.Log(name, reason, append(more, "subsystem", d.Subsystem, "called", d.Called.String(), "calling", d.Calling.String(),
		"package", d.Package.Type.String(), "components", fmt.Sprintf("% X", d.Package.Components))...)
}
