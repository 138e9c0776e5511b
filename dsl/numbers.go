package dsl

import (
	"errors"
	"fmt"
	"io"
	"strconv"
)

// PortedNumber is one number of a file of ported numbers.
type PortedNumber struct {
	// Number has ten digits, or seven for a thousands block.
	Number string
	// LRN is empty if the row removes the number.
	LRN string
}

// maxNumbers keeps a small file of ranges from filling the disk.
const maxNumbers = 1_000_000_000

// portedRange is what one row says: the numbers from first to last, and their LRN or none.
type portedRange struct{ first, last, lrn string }

// numberLayout is where a file keeps what.
type numberLayout interface {
	read(row *record) (portedRange, error)
}

// ReadNumbers streams the ported numbers of a file of rows, or of an NPAC bulk download, to add. A range gives
// each of its numbers. After a bad row it only looks for more of them, and the error is a Diagnostics.
func ReadNumbers(name string, r io.Reader, add func(PortedNumber) error) error {
	source := &numberSource{Reader: r, name: name}
	text, err := unpackedText(source)
	if err != nil {
		return source.blame(err)
	}
	reader := &rowReader{window: streamedFile(name, text)}
	if err := reader.fill(); err != nil {
		return source.blame(err)
	}
	layout, fault := findNumberLayout(reader)
	if fault != nil {
		return Diagnostics{fault.diagnostic(name)}
	}
	var faults Diagnostics
	for count := 0; len(faults) < MaxDiagnostics; {
		numbers, err := nextRange(reader, layout)
		if err != nil {
			fault, inRow := errors.AsType[*rowFault](err)
			if !inRow {
				return source.blame(err)
			}
			faults = append(faults, fault.diagnostic(name))
			continue
		}
		if numbers.first == "" {
			break
		}
		count += numbers.size()
		if count > maxNumbers {
			return append(faults, reader.row.fault("limit", "a load has at most %d numbers; split the file", maxNumbers).diagnostic(name))
		}
		if len(faults) > 0 {
			continue
		}
		if err := numbers.each(add); err != nil {
			return err
		}
	}
	if len(faults) > 0 {
		return faults
	}
	return nil
}

// numberSource tells a failure to fetch a file from a fault in what it holds.
type numberSource struct {
	io.Reader
	name    string
	failure error
}

func (s *numberSource) Read(b []byte) (int, error) {
	n, err := s.Reader.Read(b)
	if err != nil && !errors.Is(err, io.EOF) {
		s.failure = err
	}
	return n, err
}

func (s *numberSource) blame(err error) error {
	if s.failure != nil {
		return fmt.Errorf("cannot read %s: %w", s.name, s.failure)
	}
	return Diagnostics{{Location: Location{File: s.name}, Code: "file", Message: err.Error()}}
}

// nextRange returns an empty range at the file's end.
func nextRange(reader *rowReader, layout numberLayout) (portedRange, error) {
	row, err := reader.next()
	if row == nil {
		return portedRange{}, err
	}
	numbers, err := layout.read(row)
	if err == nil {
		return numbers, nil
	}
	if fault, ok := errors.AsType[*rowFault](err); ok {
		return numbers, fault
	}
	return numbers, row.fault("row", "%v", err)
}

func (f *rowFault) diagnostic(name string) Diagnostic {
	const longestSource = 200
	return Diagnostic{Location: Location{name, f.line, min(f.line, 1)}, Code: f.code, Message: f.message, Source: f.text[:min(len(f.text), longestSource)]}
}

func (p portedRange) ends() (first, last uint64) {
	first, _ = strconv.ParseUint(p.first, 10, 64) // both have been checked
	last, _ = strconv.ParseUint(p.last, 10, 64)
	return first, last
}

func (p portedRange) size() int {
	if p.first == p.last {
		return 1
	}
	first, last := p.ends()
	return int(last-first) + 1
}

func (p portedRange) each(add func(PortedNumber) error) error {
	if p.first == p.last {
		return add(PortedNumber{p.first, p.lrn})
	}
	for number, last := p.ends(); number <= last; number++ {
		if err := add(PortedNumber{strconv.FormatUint(number, 10), p.lrn}); err != nil {
			return err
		}
	}
	return nil
}

// check holds a range within one office code, so that a mistyped end cannot port a million numbers.
func (p portedRange) check() error {
	const officeCode = 6
	switch {
	case p.first == p.last:
	case len(p.first) != len(p.last) || p.first > p.last:
		return fmt.Errorf("%s to %s is no range: both need as many digits, and the lower comes first", p.first, p.last)
	case p.first[:officeCode] != p.last[:officeCode]:
		return fmt.Errorf("%s to %s leaves its office code; give each NPA-NXX its own row", p.first, p.last)
	}
	return nil
}

// portableNumber reads a number, an LRN or a thousands block. Its error begins with what.
func portableNumber(what, text string, orBlock bool) (string, error) {
	number, err := NationalNumber(text, orBlock)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", what, err)
	case number[0] < '2':
		return "", fmt.Errorf("%s: no area code begins with %c", what, number[0])
	}
	return number, nil
}
