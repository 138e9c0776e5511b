package store

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// Damage is a fault in one file of a data folder.
type Damage = disk.Damage

// troubles are the faults that no caller may have been told of.
type troubles struct {
	sync.Mutex
	// damage stays until the store is opened again. The others pass when the work succeeds.
	damage, applying, head error
}

// Trouble returns the damage that has been found since the store was opened, or else why its work in the
// background fails. No commit is lost by either.
func (s *Store) Trouble() error {
	s.troubles.Lock()
	defer s.troubles.Unlock()
	return cmp.Or(s.troubles.damage, s.troubles.applying, s.troubles.head)
}

func (s *Store) setTrouble(kind *error, err error) {
	s.troubles.Lock()
	defer s.troubles.Unlock()
	switch {
	case err != nil && *kind == nil:
		s.log.Error("the store has trouble", "error", err)
	case err == nil && *kind != nil:
		s.log.Info("the store's trouble has passed", "was", *kind)
	}
	*kind = err
}

// noteDamage passes an error on. If it is damage, it adds the way out, and keeps it for Trouble.
func (s *Store) noteDamage(err error) error {
	if _, isDamage := errors.AsType[*Damage](err); !isDamage {
		return err
	}
	err = s.withWayOut(err)
	s.setTrouble(&s.troubles.damage, err)
	return err
}

// explained is damage whose message has the way out.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func (s *Store) withWayOut(err error) error {
	_, isDamage := errors.AsType[*Damage](err)
	_, isExplained := errors.AsType[explained](err)
	if !isDamage || isExplained {
		return err
	}
	return explained{fmt.Errorf("%w. 'cordboard verify --data %s' lists all the damage, and "+
		"'cordboard salvage NEW --data %[2]s' copies what is sound to a new folder", err, s.folder)}
}
