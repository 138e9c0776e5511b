package store

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// Badger writes through mapped files, so a full disk is a fatal signal and not an error. The store
// therefore stops writing while there is still room for a flush or compaction that is under way.

const (
	largestReserve = 256 << 20
	reserveShare   = 5 // of a small disk
	floorShare     = 4 // of the reserve
)

func (s *Store) space() (free, reserve uint64, err error) {
	var disk unix.Statfs_t
	if err := unix.Statfs(s.folder, &disk); err != nil {
		return 0, 0, fmt.Errorf("cannot measure the disk: %w", err)
	}
	return disk.Bavail * uint64(disk.Bsize), min(largestReserve, disk.Blocks*uint64(disk.Bsize)/reserveShare), nil
}

// CheckReserve fails once the disk's free space is only enough to finish the calls in progress.
func (s *Store) CheckReserve() error {
	free, reserve, err := s.space()
	if err == nil && free < reserve {
		err = fmt.Errorf("the disk is nearly full: %d MiB are free, and new work needs %d", free>>20, reserve>>20)
	}
	return err
}

func (s *Store) checkSpace() error {
	free, reserve, err := s.space()
	if err == nil && free < reserve/floorShare {
		err = fmt.Errorf("the disk is full: %d MiB are free, and writing needs %d", free>>20, reserve/floorShare>>20)
	}
	return err
}
