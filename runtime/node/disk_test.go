package node_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

func TestAFullDiskRefusesCallsLosesNothingAndRecovers(t *testing.T) {
	t.Parallel()
	disk := t.TempDir()
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=100m"); err != nil {
		Absent(t, "tmpfs", err)
	}
	t.Cleanup(func() { Must(t, syscall.Unmount(disk, syscall.MNT_DETACH)) })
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
