package store

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cordboard/cordboard/store/internal/database"
)

// A segment is some billing records of one commit, each behind its length.
const (
	lengthSize     = 4
	segmentRecords = 256
	// firstFormatSegmentRecords is more than any segment of format 1 has.
	firstFormatSegmentRecords = 1 << 15
)

var errSegment = errors.New("a billing segment is damaged")

func appendRecord(segment []byte, f *Fields, r *BillingRecord) []byte {
	start := len(segment)
	segment = f.Encode(append(segment, 0, 0, 0, 0), r.fields)
	binary.BigEndian.PutUint32(segment[start:], uint32(len(segment)-start-lengthSize))
	return segment
}

// cutRecord returns a segment's first record, with its length.
func cutRecord(segment []byte) (record, rest []byte, err error) {
	if len(segment) < lengthSize || int(binary.BigEndian.Uint32(segment)) > len(segment)-lengthSize {
		return nil, nil, errSegment
	}
	end := lengthSize + int(binary.BigEndian.Uint32(segment))
	return segment[:end], segment[end:], nil
}

func readSegment(key, segment []byte, visit func(*BillingRecord) error) error {
	for sequence := keyNumber(key); len(segment) > 0; sequence++ {
		record, rest, err := cutRecord(segment)
		if err != nil {
			return err
		}
		r := BillingRecord{Sequence: sequence}
		if err := Decode(record[lengthSize:], r.fields); err != nil {
			return err
		}
		if err := visit(&r); err != nil {
			return err
		}
		segment = rest
	}
	return nil
}

// segmentsFrom is the range of the segments that begin at a sequence number or later.
func segmentsFrom(sequence uint64) database.Range {
	return database.Range{From: key(billingPrefix, sequence), To: database.Prefix(billingPrefix).To}
}

// firstStored returns the first sequence number that has a record, or else the given one.
func firstStored(snapshot *database.Snapshot, otherwise uint64) (first uint64, err error) {
	first = otherwise
	err = snapshot.Scan(segmentsFrom(0), func(key, _ []byte) error {
		first = keyNumber(key)
		return database.ErrStop
	})
	return first, err
}

// Billing visits the records in order, from a sequence number on. It fails at a record that should be there
// and is not. Ledger says which are known to be absent.
func (s *Store) Billing(from uint64, visit func(*BillingRecord) error) error {
	ledger := s.Ledger()
	next := ledger.nextPresent(from)
	for next < ledger.Next {
		segments, readErr := s.readSegments(next)
		start := next
		for _, segment := range segments {
			err := readSegment(segment.key, segment.records, func(r *BillingRecord) error {
				if r.Sequence != next || next >= ledger.Next {
					return nil
				}
				next = ledger.nextPresent(next + 1)
				return visit(r)
			})
			if err != nil {
				return err
			}
		}
		if readErr != nil {
			return readErr
		}
		if next == start {
			return s.explainAbsence(next)
		}
	}
	return nil
}

type segment struct{ key, records []byte }

// readSegments reads only some megabytes, so that a slow reader does not keep tables from being merged.
// With an error, it returns what came before.
func (s *Store) readSegments(from uint64) (segments []segment, err error) {
	const mostSize = 16 << 20
	longest := uint64(segmentRecords)
	if s.format == firstFormat {
		longest = firstFormatSegmentRecords
	}
	err = s.read(func(v view) error {
		size := 0
		return v.Scan(segmentsFrom(max(v.ledger.First, from-min(from, longest))), func(key, records []byte) error {
			if size > mostSize {
				return database.ErrStop
			}
			if keyNumber(key) >= from {
				size += len(records)
			}
			segments = append(segments, segment{key, records})
			return nil
		})
	})
	return segments, err
}

func (s *Store) explainAbsence(sequence uint64) error {
	if sequence < s.Ledger().First {
		return fmt.Errorf("billing record %d passed BILLING_RETENTION before it was read", sequence)
	}
	return s.noteDamage(&Damage{File: s.path(databaseFolder), Fault: fmt.Sprintf("lacks billing record %d", sequence)})
}
