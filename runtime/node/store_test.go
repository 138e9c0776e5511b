package node_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/store"
)

func TestASecretIsInNoFileOfTheDataFolder(t *testing.T) {
	t.Parallel()
	const pin = "86421357"
	keyFile := filepath.Join(t.TempDir(), "key")
	policy := tandem(t, "cards.cord", "data CARDS {\n key card digits(4)\n secret pin digits(8)\n}")
	n := startWith(t, node.Config{Policy: policy, Data: t.TempDir(), M3UA: "tcp://127.0.0.1:0", KeyFile: keyFile})
	must(n.client().AddEntry("CARDS", []string{"1234"}, set("pin", pin)))(t)
	n = n.restart()
	must(n.client().AddEntry("CARDS", []string{"5678"}, set("pin", pin)))(t)
	if got := must(n.client().Entries("CARDS", admin.EntryQuery{}))(t); len(got.Entries) != 2 {
		t.Errorf("%+v", got)
	}
	key := must(os.ReadFile(keyFile))(t)[:64]
	Must(t, filepath.WalkDir(n.config.Data, func(path string, _ fs.DirEntry, err error) error {
		content, _ := os.ReadFile(path) // a folder has none
		if bytes.Contains(content, []byte(pin)) || bytes.Contains(content, key) {
			t.Errorf("%s has the PIN or the key", path)
		}
		return err
	}))
}

func TestDamageToTokensAndAuditLogsIsReported(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	n.token("noc", "read-only")
	Must(t, n.Stop())
	for _, name := range []string{"token", "tokens.json", "audit.log"} {
		path := filepath.Join(n.config.Data, name)
		whole := must(os.ReadFile(path))(t)
		for at := range len(whole) - 1 {
			flipped := bytes.Clone(whole)
			flipped[at] ^= 1 << (at % 8)
			Must(t, os.WriteFile(path, flipped, 0o600))
			if verdict := must(admin.VerifyData(n.config.Data))(t); len(verdict.Damage) != 1 || verdict.Damage[0].File != path {
				t.Fatalf("%s, with octet %d flipped: %v", name, at, verdict.Damage)
			}
		}
		if name == "tokens.json" {
			if _, err := node.Start(n.config); err == nil || !strings.Contains(err.Error(), path) {
				t.Errorf("a start gave %v", err)
			}
			to := t.TempDir()
			salvaged := must(admin.Salvage(n.config.Data, to, store.SalvageOptions{}))(t)
			wantIn(t, strings.Join(salvaged.Losses, " "), "tokens.json is not copied")
			must(os.Stat(filepath.Join(to, "audit.log")))(t)
		}
		if name == "audit.log" {
			Must(t, os.WriteFile(path, append(bytes.Clone(whole), whole[:20]...), 0o600))
			to := t.TempDir()
			must(admin.Salvage(n.config.Data, to, store.SalvageOptions{}))(t)
			if copied := must(os.ReadFile(filepath.Join(to, name)))(t); !bytes.Equal(copied, whole) {
				t.Errorf("the salvage has %s", copied)
			}
		}
		Must(t, os.WriteFile(path, whole, 0o600))
	}
	Must(t, os.Remove(filepath.Join(n.config.Data, "tokens.json")))
	wantIn(t, startWith(t, n.config).log.String(), "tokens.json is missing")
}
