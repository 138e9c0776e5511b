package store

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// The store leaves part of its disk free. New work stops at the reserve, so that the calls in progress can
// finish. All other writing stops at the floor, so that there is still room to delete old billing records.

const (
	largestReserve = 256 << 20
	reserveShare   = 5 // of a small disk
	floorShare     = 4 // of the reserve
)

func space(folder string) (free, reserve int64, err error) {
	var disk unix.Statfs_t
	if err := unix.Statfs(folder, &disk); err != nil {
		return 0, 0, fmt.Errorf("cannot measure the disk: %w", err)
	}
	return int64(disk.Bavail) * disk.Bsize, min(largestReserve, int64(disk.Blocks)*disk.Bsize/reserveShare), nil
}

// CheckReserve fails once the disk's free space is only enough to finish the calls in progress.
func (s *Store) CheckReserve() error {
	free, reserve, err := space(s.folder)
	if err == nil && free < reserve {
		err = fmt.Errorf("the disk is nearly full: %d MiB are free, and new work needs %d", free>>20, reserve>>20)
	}
	return err
}

func (s *Store) checkSpace() error { return checkSpace(s.folder) }

func checkSpace(folder string) error {
	free, reserve, err := space(folder)
	if err == nil && free < reserve/floorShare {
		err = fmt.Errorf("the disk is full: %d MiB are free, and writing needs %d", free>>20, reserve/floorShare>>20)
	}
	return err
}

func (s *Store) room() int64 { return room(s.folder) }

// room is the free space above the floor.
func room(folder string) int64 {
	free, reserve, _ := space(folder) // a disk that cannot be measured has none
	return free - reserve/floorShare
}
