package node_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/store"
)

func smallDisk(t *testing.T) string {
	t.Helper()
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=100m"); err != nil {
		Absent(t, "tmpfs", err)
	}
	t.Cleanup(func() { Must(t, syscall.Unmount(disk, syscall.MNT_DETACH)) })
	return disk
}

// fill leaves a number of octets free.
func fill(t *testing.T, disk string, free int64) {
	t.Helper()
	filler := must(os.Create(filepath.Join(disk, "filler")))(t)
	size, _ := filler.Write(make([]byte, 100<<20))
	Must(t, errors.Join(filler.Truncate(int64(size)-free), filler.Close()))
}

func TestAFullDiskRefusesCallsLosesNothingAndRecovers(t *testing.T) {
	t.Parallel()
	disk := smallDisk(t)
	n := startWith(t, node.Config{Policy: tandem(t), Data: filepath.Join(disk, "data"), M3UA: "tcp://127.0.0.1:0"})
	awaitRefusing := func(reason string) {
		t.Helper()
		Eventually(t, "the node says: "+reason, func() bool { return strings.HasPrefix(n.Status().Refusing+".", reason) })
	}
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	answer(caller, callee, 1, "6192200100")
	answer(caller, callee, 2, "6192200100")

	Must(t, os.WriteFile(filepath.Join(disk, "a"), make([]byte, 85<<20), 0o600))
	awaitRefusing("the disk is nearly full")
	wantPremiumCause(caller, "47")
	hangUp(caller, callee, 1)

	if err := os.WriteFile(filepath.Join(disk, "b"), make([]byte, 20<<20), 0o600); err == nil {
		t.Fatal("the disk is not full")
	}
	caller.SendISUP(isup.REL, 2)
	callee.SendISUP(isup.RLC, callee.ExpectISUP(isup.REL))
	awaitRefusing("the store cannot be written: the disk is full")
	wantPremiumCause(caller, "47") // and no RLC has come before it

	Must(t, os.Remove(filepath.Join(disk, "a")))
	caller.ExpectISUP(isup.RLC)
	awaitRefusing(".")
	answer(caller, callee, 1, "6192200100")
	if got := bills(t, n.config.Data); len(got) != 2 {
		t.Errorf("%+v", got)
	}
}

func TestAFullDiskBarsNoBackupOrExport(t *testing.T) {
	t.Parallel()
	disk := smallDisk(t)
	n := startWith(t, node.Config{Policy: tandem(t), Data: filepath.Join(disk, "data"), M3UA: "tcp://127.0.0.1:0"})
	data, caller, callee := n.config.Data, n.neighbour(eo2), n.neighbour(eo1)
	load(t, data, "6193305000,6197770000", false)
	answer(caller, callee, 1, "6192200100")
	hangUp(caller, callee, 1)
	wantWholeBackup := func() {
		t.Helper()
		var backup bytes.Buffer
		Must(t, admin.Backup(&backup, data))
		restored := t.TempDir()
		Must(t, store.Restore(restored, &backup))
		wantLRNs(t, restored, map[string]string{"6193305000": "6197770000"})
		if len(bills(t, restored)) != 1 || len(bills(t, data)) != 1 {
			t.Error("the record is not there")
		}
	}
	for _, free := range []int64{12 << 10, 4 << 10, 0} {
		fill(t, disk, free)
		wantWholeBackup()
		if _, err := n.LoadNumbers("file", strings.NewReader("6193305001,6197770000\n"), false); err == nil || !strings.Contains(err.Error(), "full") {
			t.Errorf("with %d octets free, a load gave %v", free, err)
		}
	}
	_ = n.Stop() // it may have a last change that the disk does not take
	fill(t, disk, 0)
	wantWholeBackup()
}

func TestRetentionGivesAFullNodeItsDiskBack(t *testing.T) {
	t.Parallel()
	disk := smallDisk(t)
	data := filepath.Join(disk, "data")
	s := must(store.Open(data))(t)
	old := store.BillingRecord{InTrunk: strings.Repeat("T", 1000), Released: 1}
	for number := range uint64(20) {
		Must(t, s.Commit(&store.Batch{Number: number, Calls: []store.CallChange{{ID: 1, Bills: 1000}}, Billing: slices.Repeat([]store.BillingRecord{old}, 1000)}))
	}
	Must(t, s.Close())
	fill(t, disk, 12<<20) // under the reserve of 20 MiB

	policy := tandem(t, "retention.cord", "table OFCENG {\n parmname parmval\n BILLING_RETENTION 24h\n}")
	n := startWith(t, node.Config{Policy: policy, Data: data, M3UA: "tcp://127.0.0.1:0"})
	Eventually(t, "the disk has room", func() bool { return strings.Contains(n.log.String(), "the disk has room again") })
	caller, callee := n.neighbour(eo2), n.neighbour(eo1)
	answer(caller, callee, 1, "6192200100")
	hangUp(caller, callee, 1)

	var records strings.Builder
	var warnings []string
	Must(t, admin.ExportBillingWarning(&records, data, "jsonl", 11, func(w string) { warnings = append(warnings, w) }))
	wantIn(t, records.String(), `"sequence":20001,`)
	wantIn(t, strings.Join(warnings, "\n"), "BILLING_RETENTION has deleted billing records 11 to 20000")
}
