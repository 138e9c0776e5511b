// Package datafolder checks and salvages the files that a node keeps beside its store: tokens, audit logs and
// the mark of a demo.
package datafolder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/audit"
	"github.com/cordboard/cordboard/store"
)

// DemoMarkFile is in each data folder that a demo has used, so that made-up calls and real ones never mix.
const DemoMarkFile = "DEMO"

// Check returns their damage.
func Check(data string) (faults []*store.Damage) {
	for _, fault := range access.Check(data) {
		faults = append(faults, fault.Damage)
	}
	return slices.Concat(faults, audit.Changes(data).Check(), audit.Commands(data).Check())
}

// CopySound copies those that have no damage to another data folder, and says which it has left behind.
func CopySound(from, to string) (left []*store.Damage, _ error) {
	left = Check(from)
	paths := slices.Concat(audit.Changes(from).Files(), audit.Commands(from).Files())
	for _, name := range slices.Concat(access.Files, []string{DemoMarkFile}) {
		paths = append(paths, filepath.Join(from, name))
	}
	for _, path := range paths {
		if slices.ContainsFunc(left, func(d *store.Damage) bool { return d.File == path }) {
			continue
		}
		content, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil {
			err = access.WritePrivate(filepath.Join(to, filepath.Base(path)), content)
		}
		if err != nil {
			return left, err
		}
	}
	return left, nil
}
