package rules

import (
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// listing is how a DMS switch prints a table. Unless the schema says otherwise, the heading and each
// tuple are simply its columns in order.
type listing struct {
	heading []string
	// In a pattern, a column's name takes a word, _ drops a harmless one, ... loses the rest, and any other
	// word must be there as it stands. A column's name with a ? after it may be missing at the end.
	patterns [][]string
	// options are the patterns of two words, such as "LNP lrn". They are looked for among the rest.
	options [][]string
	// headed says that the schema gives a heading, and plain that it gives no pattern.
	headed, plain bool

	// The importer sets these in its own copy of the standard tables. A form stands in for the patterns.
	standard bool
	form     form
}

func (c *compiler) declareListing(t *Table, settings []dsl.Setting) {
	var plain []string
	for i := range t.columns {
		name := t.columns[i].name
		t.listing.heading = append(t.listing.heading, strings.ToUpper(name))
		if t.columns[i].hasFallback {
			name += "?"
		}
		plain = append(plain, name)
	}
	for _, s := range settings {
		for _, v := range s.Values {
			if s.Name.Is("heading") {
				t.listing.heading = strings.Fields(v.Upper())
				t.listing.headed = true
			} else {
				c.declarePattern(t, v)
			}
		}
	}
	if t.listing.patterns == nil {
		t.listing.patterns = [][]string{plain}
		t.listing.plain = true
	}
}

func isLiteral(part string) bool { return part == strings.ToUpper(part) }

func (c *compiler) declarePattern(t *Table, v dsl.Value) {
	parts := strings.Fields(v.Text)
	for _, part := range parts {
		if !isLiteral(part) && t.Column(strings.TrimSuffix(part, "?")) < 0 {
			c.Unknown(dsl.Value{Pos: v.Pos, Text: part}, t.Name+" column", t.columnNames())
		}
	}
	isOption := len(parts) == 2 && isLiteral(parts[0]) && parts[0] != "_" && t.Column(parts[1]) >= 0
	if isOption {
		t.listing.options = append(t.listing.options, parts)
	} else {
		t.listing.patterns = append(t.listing.patterns, parts)
	}
}

// readTuple tries each pattern, and prefers errUnfinished to other errors: more lines may follow.
func (t *Table) readTuple(words []string, traced bool) *tuple {
	if t.listing.form != nil {
		return t.readAs(t.listing.form, words, traced)
	}
	var best *tuple
	for _, pattern := range t.listing.patterns {
		read := t.readAs(func(f *tupleReader) { f.match(pattern) }, words, traced)
		if read.err == nil {
			return read
		}
		if best == nil || read.unfinished() {
			best = read
		}
	}
	return best
}

func (f *tupleReader) match(pattern []string) {
	if len(f.rest) == 0 {
		f.fail(errUnfinished)
	}
	for _, part := range pattern {
		name, optional := strings.CutSuffix(part, "?")
		switch {
		case part == "...":
			f.findOptions()
			f.loseRest()
		case len(f.rest) == 0 && optional:
		case part == "_":
			if word := f.word(); !isEnd(word) {
				f.dropped = append(f.dropped, word)
			}
		case isLiteral(part):
			f.expect(part)
		default:
			f.cells(name)
		}
	}
}

// findOptions takes from the rest of a tuple the options that the schema knows.
func (f *tupleReader) findOptions() {
	for _, option := range f.table.listing.options {
		at := slices.Index(f.rest, option[0])
		if at < 0 || at+1 == len(f.rest) {
			continue
		}
		cell, err := f.table.columns[f.table.Column(option[1])].parse(f.rest[at+1])
		if err == nil {
			f.set(option[1], spellCell(cell.Text))
			f.rest = slices.Concat(f.rest[:at], f.rest[at+2:])
		}
	}
}
