package store

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// PageSize is how many circuits share a key. Calls seize neighbouring circuits, so a commit
// rewrites a few pages where it would write two keys a call.
const PageSize = 128

// Page holds an octet of flags for each of a run of circuits.
type Page struct {
	PointCode uint32
	FirstCIC  uint16
	Flags     [PageSize]byte
}

// CallChange is what became of a call since the last batch. It is applied whole or not at all.
type CallChange struct {
	ID uint64
	// State replaces the call's stored state. If it is empty, the call is deleted.
	State []byte
	// Bills is how many of the batch's billing records, in turn, belong to this change.
	Bills int
	// Absorbs are the calls that have become part of this one, and are deleted with the change.
	Absorbs []uint64
}

// Batch is the changes of one group commit.
type Batch struct {
	Number     uint64 // rises with every batch, across restarts
	LastCallID uint64
	Calls      []CallChange
	Billing    []BillingRecord
	Pages      []Page
	Records    []Record
	// Arena is free for the caller to keep the States in.
	Arena []byte

	recordsDone, callsDone, billsDone, pagesDone int
}

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() {
	clear(b.Billing)
	*b = Batch{Calls: b.Calls[:0], Billing: b.Billing[:0], Pages: b.Pages[:0], Records: b.Records[:0], Arena: b.Arena[:0]}
}

type counters struct{ batch, callID, billed uint64 }

func (c *counters) fields(f *Fields) {
	Number(f, &c.batch)
	Number(f, &c.callID)
	Number(f, &c.billed)
}

// What one transaction takes, well within Badger's limit of 15% of a memtable.
const (
	mostChanges = 2048
	mostBytes   = 512 << 10
)

// Commit syncs a batch and numbers its billing records. After an error, commit the same batch again:
// nothing is applied twice.
func (s *Store) Commit(b *Batch) error {
	for b.recordsDone < len(b.Records) || b.callsDone < len(b.Calls) || b.pagesDone < len(b.Pages) {
		if err := s.commitPart(b); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) commitPart(b *Batch) error {
	after, next := *b, counters{b.Number, b.LastCallID, s.counters.billed}
	err := s.update(func(txn *badger.Txn) error {
		var f Fields
		segment, size := s.scratch[:0], 0
		for ; after.recordsDone < min(len(b.Records), b.recordsDone+mostChanges) && size < mostBytes; after.recordsDone++ {
			r := &b.Records[after.recordsDone]
			if err := put(txn, r.key(), r.State); err != nil {
				return err
			}
			size += len(r.Key) + len(r.State)
		}
		for ; after.recordsDone == len(b.Records) && after.callsDone < min(len(b.Calls), b.callsDone+mostChanges) && size+len(segment) < mostBytes; after.callsDone++ {
			change := &b.Calls[after.callsDone]
			if err := put(txn, key(callPrefix, change.ID), change.State); err != nil {
				return err
			}
			for _, id := range change.Absorbs {
				if err := txn.Delete(key(callPrefix, id)); err != nil {
					return err
				}
			}
			size += len(change.State)
			for range change.Bills {
				segment = appendRecord(segment, &f, &b.Billing[after.billsDone])
				after.billsDone++
				next.billed++
			}
		}
		if s.scratch = segment; len(segment) > 0 {
			if err := txn.Set(key(billingPrefix, s.counters.billed+1), segment); err != nil {
				return err
			}
		}
		// Pages go last: a circuit never reads as idle while its call is still stored.
		for ; after.recordsDone == len(b.Records) && after.callsDone == len(b.Calls) && after.pagesDone < min(len(b.Pages), b.pagesDone+mostChanges); after.pagesDone++ {
			page := &b.Pages[after.pagesDone]
			if err := txn.Set(key(circuitPrefix, uint64(page.PointCode)<<16|uint64(page.FirstCIC)), page.Flags[:]); err != nil {
				return err
			}
		}
		return txn.Set(countersKey, f.Encode(nil, next.fields))
	})
	if err == nil {
		*b, s.counters = after, next
	}
	return err
}

func put(txn *badger.Txn, key, value []byte) error {
	if len(value) == 0 {
		return txn.Delete(key)
	}
	return txn.Set(key, value)
}

// MarkSent notes that the messages which waited for a batch are on their way. The note is not synced:
// if it is lost, a restart only repeats an answer.
func (s *Store) MarkSent(batch uint64) error {
	var mark [8]byte
	binary.BigEndian.PutUint64(mark[:], batch)
	_, err := s.sentMark.WriteAt(mark[:], 0)
	return err
}

// State is what a node recovers when it starts.
type State struct {
	LastBatch, SentBatch, LastCallID uint64

	Calls   []CallChange
	Pages   []Page
	Records []Record
	// SnapshotAt is set if the folder was restored from the backup of a running node, whose calls
	// have moved on since.
	SnapshotAt time.Time
}

// Load reads the calls, circuits and records.
func (s *Store) Load() (State, error) {
	state := State{LastBatch: s.counters.batch, LastCallID: s.counters.callID}
	var mark [8]byte
	if _, err := s.sentMark.ReadAt(mark[:], 0); err == nil {
		state.SentBatch = binary.BigEndian.Uint64(mark[:])
	}
	err := scan(s.db, []byte{callPrefix}, nil, func(key, value []byte) error {
		state.Calls = append(state.Calls, CallChange{ID: keyNumber(key), State: slices.Clone(value)})
		return nil
	})
	if err != nil {
		return state, err
	}
	err = scan(s.db, []byte{circuitPrefix}, nil, func(key, value []byte) error {
		page := Page{PointCode: uint32(keyNumber(key) >> 16), FirstCIC: uint16(keyNumber(key))}
		copy(page.Flags[:], value)
		state.Pages = append(state.Pages, page)
		return nil
	})
	if err != nil {
		return state, err
	}
	err = scan(s.db, []byte{recordPrefix}, nil, func(key, value []byte) error {
		state.Records = append(state.Records, Record{RecordKind(key[1]), string(key[2:]), slices.Clone(value)})
		return nil
	})
	if err != nil {
		return state, err
	}
	stamp, err := get(s.db, snapshotKey)
	if stamp != nil {
		err = state.SnapshotAt.UnmarshalText(stamp)
	}
	return state, err
}

// ForgetSnapshot clears State.SnapshotAt, once the node has stored what it did about it.
func (s *Store) ForgetSnapshot() error { return s.deleteFrom(s.db, [][]byte{snapshotKey}) }
