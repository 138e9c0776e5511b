package database

import (
	"os"
	"slices"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// Loss is damage, with the keys that it may have taken.
type Loss struct {
	Damage *disk.Damage
	Keys   Range
}

// Verify reads every block, and returns all faults. It passes over the tables that lie within the archive,
// apart from the newest of them up to a size. Those are still verified whenever they are read.
func (s *Snapshot) Verify(archive Range, newestSize int64) []*disk.Damage {
	faults := slices.Clone(s.Faults)
	for _, t := range slices.Backward(s.tables) {
		if t.span.Within(archive) {
			newestSize -= t.size
			if newestSize < 0 {
				continue
			}
		}
		if losses := s.lossesOf(t); len(losses) > 0 && t.damage == nil {
			faults = append(faults, losses[0].Damage)
		}
	}
	for _, loss := range s.lostValues(s.recent) {
		faults = append(faults, loss.Damage)
	}
	return faults
}

func (s *Snapshot) lossesOf(t *table) []Loss {
	r, damage := t.open()
	if damage != nil {
		lost := t.span
		octets, _ := os.ReadFile(t.path) // whatever could be read is carved
		if carved := carve(octets); len(carved) > 0 {
			lost.From = carved[len(carved)-1].key
		}
		return []Loss{{damage, lost}}
	}
	defer r.close()
	var losses []Loss
	for i := range r.places {
		entries, damage := r.block(i)
		if damage != nil {
			losses = append(losses, Loss{damage, r.keysOf(i, t)})
		}
		losses = append(losses, s.lostValues(entries)...)
	}
	return losses
}

func (s *Snapshot) lostValues(entries []entry) []Loss {
	var losses []Loss
	for _, e := range entries {
		if e.flags&pointerFlag == 0 {
			continue
		}
		if _, damage := readLargeValue(s.folder, e.value); damage != nil {
			losses = append(losses, Loss{damage, Only(e.key)})
		}
	}
	return losses
}

// Salvage makes Scan read all that is sound and pass over the rest. It returns the keys that may be missing,
// or may show an older value. What the end of a log has lost shows in Mark instead.
func (s *Snapshot) Salvage() []Range {
	s.salvaging = true
	if s.levels == nil || s.hasUnlistedNews() || s.incomplete {
		// The manifest cannot be trusted. A table that a crash left unfinished has nothing of its own.
		s.tables = append(s.tables, s.unlisted...)
	}
	var lost []Range
	if s.incomplete {
		lost = append(lost, Range{})
	}
	losses := s.lostValues(s.recent)
	for _, t := range s.tables {
		losses = append(losses, s.lossesOf(t)...)
	}
	for _, loss := range losses {
		lost = append(lost, loss.Keys)
	}
	return lost
}

// TakeStranded adds what the logs hold after their damage, and reports whether there was any.
func (s *Snapshot) TakeStranded() bool {
	before := len(s.recent)
	for _, l := range s.logs {
		s.recent = append(s.recent, l.stranded...)
	}
	return len(s.recent) > before
}
