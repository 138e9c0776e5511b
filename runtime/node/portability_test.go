package node_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func example(t *testing.T, name string) string {
	t.Helper()
	folder := t.TempDir()
	Must(t, os.CopyFS(folder, os.DirFS("../../examples/"+name)))
	return folder
}

func load(t *testing.T, data, rows string, full bool) {
	t.Helper()
	_, err := admin.LoadNumbers(data, "n.csv", strings.NewReader(rows), full)
	Must(t, err)
}

func wantLRNs(t *testing.T, data string, lrns map[string]string) {
	t.Helper()
	for number, want := range lrns {
		if found, err := admin.FindNumber(data, number); found.LRN != want || err != nil {
			t.Errorf("%s has LRN %q, want %q: %v", number, found.LRN, want, err)
		}
	}
}

func TestLoadedNumbersRouteCallsAndOutlastARestart(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	data, caller, recipient := n.config.Data, n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("CLEC", "reachable")
	load(t, data, "6193300,6192200000\n6193305,6197770005\n6193305001,6193305001\n", false)
	caller.SendISUP(isup.IAM, 1, "called", "6193305002")
	recipient.ExpectISUP(isup.IAM, "called", "6197770005", "ported_number", "6193305002")

	_, err := admin.LoadNumbers(data, "bad.csv", strings.NewReader("6193306001,6197770000\n"+strings.Repeat("619330,6197770000\n", 500_000)), true)
	if problem, _ := errors.AsType[*admin.Problem](err); problem == nil || problem.Diagnostics[0].File != "bad.csv" || problem.Diagnostics[0].Line != 2 {
		t.Errorf("%.200v", err)
	}
	// The policy's own number comes before a loaded block.
	lrns := map[string]string{"6193300142": "6197770000", "6193300143": "6192200000", "6193305001": "", "6193305002": "6197770005", "6193306001": ""}
	wantLRNs(t, data, lrns)
	Must(t, n.Stop())
	wantLRNs(t, data, lrns)
	load(t, data, "6193300142,6197770009\n", true)
	startWith(t, n.config)
	wantLRNs(t, data, map[string]string{"6193300142": "6197770009", "6193305002": ""})
}

func TestAQueryOffTheWireIsAnswered(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	load(t, n.config.Data, "7088282222,3122250000\n", false)
	asker := n.neighbour(eo1)
	query, _ := hex.DecodeString("01000101000000580210005000f5100200f51001030201000980030b10088900f4078882222205c3840210f52be229c70400000001e821e91fcf0100d10264033016bf3507810507888222228d01008f0703100788822222")
	answer, _ := hex.DecodeString("e41dc70400000001e815e913cf020100d102650130098f0703101322520000")
	Must(t, asker.Write(query))
	m := asker.Expect(m3ua.DATA)
	if data, err := m.ProtocolData(); err != nil || !bytes.HasSuffix(data.Payload, answer) {
		t.Errorf("%x %v", data.Payload, err)
	}
}

func TestTwoNodesBackToBack(t *testing.T) {
	t.Parallel()
	database, policy := start(t, example(t, "portability/database")), example(t, "portability")
	office, err := os.ReadFile(policy + "/office.cord")
	Must(t, err)
	n := start(t, Write(t, policy, "office.cord", strings.Replace(string(office), "tcp://127.0.0.1:2906", database.Status().Listening[0], 1)))
	caller, recipient := n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("SCP", "reachable")
	n.awaitReach("CLEC", "reachable")
	database.awaitReach("SWITCH", "reachable")
	load(t, database.config.Data, "6193300555,6197770555\n", false)

	caller.SendISUP(isup.IAM, 1, "called", "6193300555")
	recipient.ExpectISUP(isup.IAM, "called", "6197770555", "translated", "true")
	query := admin.TestQuery{Number: admin.Address{Digits: "6193300142"}, UserID: "0000000000", Timeout: 30}
	if answer, err := n.Verify(query); answer.LRN != "6197770000" || err != nil {
		t.Errorf("%+v %v", answer, err)
	}
	Must(t, database.Stop())
	n.awaitReach("SCP", "unreachable")
	caller.SendISUP(isup.IAM, 2, "called", "6193300555")
	caller.ExpectISUP(isup.REL, "cause", "34") // it went for the donor, who is not connected

	_, metrics := n.request(http.MethodGet, "/metrics", false)
	for register, count := range map[string]int{"LNPQRY": 1, "LNPPORT": 1, "LNPERR": 1} {
		wantIn(t, metrics, fmt.Sprintf(`cordboard_om_total{group="TOPSLNP",register=%q,tuple=""} %d`, register, count))
	}
	wantIn(t, n.log.String(), `msg=TOPS301 reason="The database is unreachable" subsystem=TOPSLNP dn=6193300555`)
}

func TestBAFExportHasTheModule(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	caller, recipient := n.neighbour(eo1), n.neighbour(clec)
	n.awaitReach("CLEC", "reachable")
	caller.SendISUP(isup.IAM, 1, "called", "6193300142")
	recipient.SendISUP(isup.ANM, recipient.ExpectISUP(isup.IAM))
	caller.ExpectISUP(isup.ANM)
	hangUp(caller, recipient, 1)
	var records bytes.Buffer
	Must(t, admin.ExportBilling(&records, n.config.Data, "baf", 0))
	wantIn(t, hex.EncodeToString(records.Bytes()), "aa40001c006c", "720c002c06197770000c"+strings.Repeat("f", 26)+"1010000c000c")
}
