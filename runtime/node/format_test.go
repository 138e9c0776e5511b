package node_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/store"
)

var newFixture = flag.String("fixture", "", "write the data of this new folder of testdata, from its policy")

// The neighbours and lines of a fixture's policy.
const (
	served, platform = 4, 5
	owner, voiceMail = "6192200100", "6192200199"
)

func startOn(t *testing.T, policy, data string) *running {
	t.Helper()
	return startWith(t, node.Config{Policy: policy, Data: data, M3UA: "tcp://127.0.0.1:0"})
}

// Each folder of testdata was written by the release that made its format, and is never written again.
func TestADataFolderOfEachFormatOpensWhole(t *testing.T) {
	t.Parallel()
	if *newFixture != "" {
		writeFixture(t, filepath.Join("testdata", *newFixture))
	}
	fixtures := must(filepath.Glob("testdata/format-*"))(t)
	if len(fixtures) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, fixture := range fixtures {
		t.Run(filepath.Base(fixture), func(t *testing.T) {
			folder := t.TempDir()
			Must(t, os.CopyFS(folder, os.DirFS(fixture)))
			checkFixture(t, startOn(t, filepath.Join(folder, "policy"), filepath.Join(folder, "data")))
		})
	}
}

func writeFixture(t *testing.T, fixture string) {
	t.Helper()
	policy := t.TempDir() // the store keeps its path
	Must(t, os.CopyFS(policy, os.DirFS(filepath.Join(fixture, "policy"))))
	n := startOn(t, policy, t.TempDir())
	client, caller, callee, payphone, far := n.client(), n.neighbour(eo1), n.neighbour(eo2), n.neighbour(served), n.neighbour(platform)
	n.awaitReach("PLATFORM", "reachable")
	load(t, n.config.Data, "6193305000,6197770000", false)
	must(client.AddEntry("TALLY", []string{"ended"}, set("calls", "41")))(t)
	caller.SendISUP(isup.BLO, 24)
	caller.ExpectISUP(isup.BLA)

	answer(caller, callee, 1, "6193300100")
	hangUp(caller, callee, 1)
	answer(caller, callee, 1, "6193300101")
	answer(caller, callee, 2, "8005550100")

	out := answer(caller, far, 3, "8885550100")
	far.SendISUP(isup.FAR, out, "facility", "11", "called", "6193300103", "acctcd", "42")
	redirected := callee.ExpectISUP(isup.IAM)
	far.ExpectISUP(isup.FAA)
	far.SendISUP(isup.RLC, far.ExpectISUP(isup.REL))
	callee.SendISUP(isup.ANM, redirected)
	caller.ExpectISUP(isup.ANM)

	operator := logIn(t, n.config.Data, "OP1")
	askForOperator(payphone, 1)
	operator.await("presented")
	operator.do(admin.Command{Verb: "bill", Class: "collect"}, admin.Command{Verb: "outpulse"})
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM))
	operator.await("answered")
	operator.do(admin.Command{Verb: "float"})
	payphone.ExpectISUP(isup.CPG)

	lines := &seat{Client: client, t: t, name: "LINES"}
	lines.dial(owner, "*726193300105")
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM))
	lines.awaitTone("confirmation")
	lines.do(admin.Command{Verb: "message_waiting", Line: voiceMail, Number: owner})
	lines.await("accepted")

	Must(t, n.Stop())
	for _, name := range []string{admin.TokenFile, admin.AddressFile, "lock", "audit.log", "audit-ports.log", "badger/DISCARD", "badger/numbers/DISCARD"} {
		Must(t, os.RemoveAll(filepath.Join(n.config.Data, name)))
	}
	Must(t, os.CopyFS(filepath.Join(fixture, "data"), os.DirFS(n.config.Data))) // which never overwrites
}

func checkFixture(t *testing.T, n *running) {
	t.Helper()
	client, caller, callee, payphone := n.client(), n.neighbour(eo1), n.neighbour(eo2), n.neighbour(served)
	n.awaitReach("SERVED", "reachable")
	wantLRNs(t, n.config.Data, map[string]string{"6193305000": "6197770000"})
	if c := must(client.Circuits("EO1", "24"))(t); !slices.Equal(c[0].BlockedBy, []string{"far end"}) {
		t.Errorf("%+v", c)
	}
	for cic := range isup.CIC(3) {
		hangUp(caller, callee, cic+1)
	}
	hangUp(payphone, callee, 1)
	if got := must(client.Entries("TALLY", admin.EntryQuery{}))(t); !strings.Contains(fmt.Sprint(got.Entries), "{calls 42}") {
		t.Errorf("%+v", got)
	}

	lines := &seat{Client: client, t: t, name: "LINES"}
	lines.do(admin.Command{Verb: "audit", Line: owner})
	if e := lines.await("lamp"); e.Status != "on" {
		t.Errorf("the lamp is %+v", e)
	}
	lines.do(admin.Command{Verb: "on_hook", Line: owner})
	callee.SendISUP(isup.RLC, callee.ExpectISUP(isup.REL))
	answer(caller, callee, 1, owner) // forwarded, and after the last record is on disk

	var text strings.Builder
	Must(t, admin.ExportBilling(&text, n.config.Data, "jsonl", 0))
	records := strings.Split(strings.TrimSpace(text.String()), "\n")
	wanted := []string{`"called":"6193300100"`, `"called":"6193300101"`, `"called":"6193300800"`, `"acctcd":"42"`, `"reccd":"F1"`, `"class":"collect"`, `"called":"6193300105"`}
	if len(records) != len(wanted) {
		t.Fatal(text.String())
	}
	for i, want := range wanted {
		wantIn(t, records[i], want, fmt.Sprintf(`"sequence":%d,`, i+1), `"generation":1`)
	}
}

func TestAnOlderFolderIsLeftAsItIsIfThereIsNoPolicyToRun(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	Must(t, os.CopyFS(folder, os.DirFS("testdata/format-1")))
	data := filepath.Join(folder, "data")
	db := must(badger.Open(badger.DefaultOptions(filepath.Join(data, "badger")).WithLogger(nil).WithCompression(options.None)))(t)
	Must(t, db.Update(func(txn *badger.Txn) error { return txn.Delete([]byte("m/active")) }))
	Must(t, db.Close())
	_, err := node.Start(node.Config{Policy: tandem(t, "bad.cord", "rule {"), Data: data, M3UA: "tcp://127.0.0.1:0"})
	if err == nil || !strings.Contains(err.Error(), "bad.cord") || !store.NeedsMigration(data) {
		t.Errorf("the start gave %v", err)
	}
}
