package store

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// Timestamp is milliseconds since the Unix epoch.
type Timestamp int64

// Time converts the timestamp, in UTC.
func (t Timestamp) Time() time.Time { return time.UnixMilli(int64(t)).UTC() }

func (t Timestamp) String() string { return t.Time().Format("2006-01-02T15:04:05.000Z") }

// BillingRecord is the record of one answered call.
type BillingRecord struct {
	// Sequence counts the records from 1, without gaps. The store assigns it.
	Sequence   uint64
	CallID     uint64
	Generation uint64

	Calling, Charge      string
	Dialled, Called, LRN string
	Carrier, JIP         string
	OLI                  int // -1 if the call had none
	InTrunk, OutTrunk    string
	InCIC, OutCIC        uint16

	Seized, Answered, Released Timestamp
	Cause                      int
	ReleasedBy                 string // calling, called or node
	// Estimated says that the call's end was not seen, and Released is the last time it was known to be up.
	Estimated bool
}

// Duration is the time from answer to release.
func (r *BillingRecord) Duration() time.Duration {
	return time.Duration(r.Released-r.Answered) * time.Millisecond
}

func (r *BillingRecord) fields(f *Fields) {
	Number(f, &r.CallID)
	Number(f, &r.Generation)
	for _, text := range [...]*string{
		&r.Calling, &r.Charge, &r.Dialled, &r.Called, &r.LRN, &r.Carrier, &r.JIP, &r.InTrunk, &r.OutTrunk, &r.ReleasedBy,
	} {
		Text(f, text)
	}
	Number(f, &r.OLI)
	Number(f, &r.InCIC)
	Number(f, &r.OutCIC)
	Number(f, &r.Seized)
	Number(f, &r.Answered)
	Number(f, &r.Released)
	Number(f, &r.Cause)
	Flag(f, &r.Estimated)
}

// A segment is the records of one commit, each behind its length.
const lengthSize = 4

func appendRecord(segment []byte, f *Fields, r *BillingRecord) []byte {
	start := len(segment)
	segment = f.Encode(append(segment, 0, 0, 0, 0), r.fields)
	binary.BigEndian.PutUint32(segment[start:], uint32(len(segment)-start-lengthSize))
	return segment
}

func readSegment(key, segment []byte, visit func(*BillingRecord) error) error {
	for sequence := keyNumber(key); len(segment) > 0; sequence++ {
		if len(segment) < lengthSize || int(binary.BigEndian.Uint32(segment)) > len(segment)-lengthSize {
			return errors.New("a billing segment is damaged")
		}
		end, r := lengthSize+int(binary.BigEndian.Uint32(segment)), BillingRecord{Sequence: sequence}
		if err := Decode(segment[lengthSize:end], r.fields); err != nil {
			return err
		}
		if err := visit(&r); err != nil {
			return err
		}
		segment = segment[end:]
	}
	return nil
}

// Billing visits the records in order, from a sequence number on.
func (s *Store) Billing(from uint64, visit func(*BillingRecord) error) error {
	start := key(billingPrefix, from)
	err := s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: []byte{billingPrefix}, Reverse: true})
		defer it.Close()
		if it.Seek(start); it.Valid() {
			start = it.Item().KeyCopy(nil)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.scan([]byte{billingPrefix}, start, func(key, segment []byte) error {
		return readSegment(key, segment, func(r *BillingRecord) error {
			if r.Sequence < from {
				return nil
			}
			return visit(r)
		})
	})
}

// ExpireBilling deletes the oldest records, as far as all were released before a time.
func (s *Store) ExpireBilling(before time.Time) error {
	const mostSegments = 100_000 // a call; the next takes up the rest
	var expired [][]byte
	err := s.scan([]byte{billingPrefix}, nil, func(key, segment []byte) error {
		err := readSegment(key, segment, func(r *BillingRecord) error {
			if !r.Released.Time().Before(before) || len(expired) == mostSegments {
				return errStop
			}
			return nil
		})
		if err == nil {
			expired = append(expired, slices.Clone(key))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.deleteKeys(expired)
}
