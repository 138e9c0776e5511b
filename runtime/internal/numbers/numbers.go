// Package numbers loads files of ported numbers into a store, for a running node and a stopped one alike.
package numbers

import (
	"fmt"
	"io"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/store"
)

// Loaded counts what a file changed.
type Loaded struct {
	Numbers int `json:"numbers"`
	Blocks  int `json:"blocks"`
	Removed int `json:"removed"`
}

// Load applies a file, all or nothing. If inMemory is not nil, the result is inMemory with the file applied.
func Load(s *store.Store, name string, r io.Reader, full bool, inMemory *store.Numbers) (result *store.Numbers, loaded Loaded, err error) {
	const blockDigits = 7
	result, err = s.LoadNumbers(full, inMemory, func(add func(store.NumberChange) error) error {
		err := dsl.ReadNumbers(name, r, func(row dsl.PortedNumber) error {
			change := store.NumberChange{Number: Value(row.Number), Block: len(row.Number) == blockDigits, LRN: Value(row.LRN)}
			switch {
			case change.LRN == 0:
				loaded.Removed++
			case change.Block:
				loaded.Blocks++
			default:
				loaded.Numbers++
			}
			return add(change)
		})
		if err == nil && full && loaded == (Loaded{}) {
			return fmt.Errorf("%s has no rows, and a full load of it would remove every number", name)
		}
		return err
	})
	return result, loaded, err
}

// Value is what the store takes for some digits, and 0 for none.
func Value(digits string) (value uint64) {
	for i := range len(digits) { // they have been checked
		value = value*10 + uint64(digits[i]-'0')
	}
	return value
}
