package rules

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// listing is how a DMS switch prints a table. Unless the schema says otherwise, the heading and each
// tuple are simply its columns in order.
type listing struct {
	heading []string
	// In a pattern, a column's name takes a word, _ drops one, ... drops the rest, and any other word
	// must be there as it stands. A column's name with a ? after it may be missing at the end.
	patterns [][]string
	// options are the patterns of two words, such as "LNP lrn". They are looked for among the rest.
	options [][]string
}

func (c *compiler) declareListing(t *Table, settings []dsl.Setting) {
	var plain []string
	for i := range t.columns {
		t.listing.heading = append(t.listing.heading, strings.ToUpper(t.columns[i].name))
		if plain = append(plain, t.columns[i].name); t.columns[i].hasFallback {
			plain[i] += "?"
		}
	}
	for _, s := range settings {
		for _, v := range s.Values {
			words := strings.Fields(v.Text)
			if s.Name.Is("heading") {
				t.listing.heading = strings.Fields(v.Upper())
				continue
			}
			for _, word := range words {
				if word != strings.ToUpper(word) && t.Column(strings.TrimSuffix(word, "?")) < 0 {
					c.Unknown(dsl.Value{Pos: v.Pos, Text: word}, t.Name+" column", t.columnNames())
				}
			}
			if len(words) == 2 && words[0] == strings.ToUpper(words[0]) && words[0] != "_" && t.Column(words[1]) >= 0 {
				t.listing.options = append(t.listing.options, words)
			} else {
				t.listing.patterns = append(t.listing.patterns, words)
			}
		}
	}
	if t.listing.patterns == nil {
		t.listing.patterns = [][]string{plain}
	}
}

var errUnfinished = errors.New("the tuple ends too soon")

// tuple is a row that was read from a listing.
type tuple struct {
	cells   []string // by column, as a policy spells them; empty if not given
	dropped []string
	line    int
}

// readTuple tries each pattern, and prefers errUnfinished to other errors: more lines may follow.
func (t *Table) readTuple(words []string) (read tuple, err error) {
	for _, pattern := range t.listing.patterns {
		read, failure := t.matchTuple(pattern, words)
		if failure == nil {
			return read, nil
		}
		if err == nil || errors.Is(failure, errUnfinished) {
			err = failure
		}
	}
	return read, err
}

func (t *Table) matchTuple(pattern, words []string) (read tuple, err error) {
	read.cells = make([]string, len(t.columns))
	drop := func(count int) {
		read.dropped = append(read.dropped, slices.DeleteFunc(slices.Clone(words[:count]), isEnd)...)
		words = words[count:]
	}
	for _, part := range pattern {
		name, optional := strings.CutSuffix(part, "?")
		switch {
		case part == "...":
			words = t.readOptions(&read, words)
			drop(len(words))
		case len(words) == 0 && optional:
		case len(words) == 0:
			return read, errUnfinished
		case part == "_":
			drop(1)
		case part == strings.ToUpper(part) && words[0] != part:
			return read, fmt.Errorf("%s stands where %s should", words[0], part)
		case part == strings.ToUpper(part):
			words = words[1:]
		default:
			i := t.Column(name)
			if read.cells[i], words, err = t.readCell(&t.columns[i], words); err != nil {
				return read, err
			}
		}
	}
	if i := slices.IndexFunc(words, func(word string) bool { return !isEnd(word) }); i >= 0 {
		return read, fmt.Errorf("%s follows the tuple's end", words[i])
	}
	return read, nil
}

// readOptions takes from the tail of a tuple the options that the schema knows, and returns the rest.
func (t *Table) readOptions(read *tuple, words []string) []string {
	for _, option := range t.listing.options {
		name, col := option[0], t.Column(option[1])
		if at := slices.Index(words, name); at >= 0 && at+1 < len(words) {
			if cell, err := t.columns[col].parse(words[at+1]); err == nil {
				read.cells[col], words = cell.Text, slices.Concat(words[:at], words[at+2:])
			}
		}
	}
	return words
}

func isEnd(word string) bool { return word == "$" }

func (t *Table) readCell(col *column, words []string) (text string, rest []string, err error) {
	switch {
	case col.kind == routesKind && col.hasFallback && len(words) < 2:
		return "", nil, errUnfinished
	case col.kind == routesKind && col.hasFallback && words[0] == "D": // a pretranslator has one element, and no selector
		return t.readRoutes([]string{"TRMT", words[1]})
	case col.kind == routesKind && col.hasFallback:
		text, _, err = t.readRoutes([]string{"T", words[0], words[1]})
		return text, words[2:], err
	case col.kind == routesKind:
		return t.readRoutes(words)
	case isEnd(words[0]) && col.hasFallback:
		return "", words[1:], nil
	}
	cell, err := col.parse(words[0])
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", col.name, err)
	}
	if strings.ContainsAny(cell.Text, `{}[],;="#`) {
		cell.Text = dsl.Value{Text: cell.Text, Form: dsl.Quoted}.String()
	}
	return cell.Text, words[1:], nil
}

// selectorLengths counts the words of each route selector that has an equivalent.
var selectorLengths = map[string]int{"S": 3, "N": 6, "T": 3, "ST": 2, "TRMT": 2}

// readRoutes turns the route selectors up to a $ into a route list.
func (t *Table) readRoutes(words []string) (text string, rest []string, err error) {
	var elements []string
	for len(words) > 0 && !isEnd(words[0]) {
		length := selectorLengths[words[0]]
		switch {
		case length == 0:
			return "", nil, fmt.Errorf("route selector %s has no equivalent; S, N, T, ST and TRMT have", words[0])
		case len(words) < length:
			return "", nil, errUnfinished
		}
		element := strings.Join(words[1:length], " ")
		switch words[0] {
		case "S":
			element = words[2]
		case "N": // D, the group, digits to delete, digits to prefix, and a charging flag
			if element = words[2]; words[3] != "0" {
				element += " delete " + words[3]
			}
			if words[4] != "N" && !isEnd(words[4]) {
				element += " prefix " + words[4]
			}
		case "ST":
			element = t.Name + " " + element
		case "TRMT":
			element = "treatment " + element
		}
		if i := slices.IndexFunc(strings.Fields(element), func(word string) bool { return !namePattern.MatchString(word) }); i >= 0 {
			return "", nil, fmt.Errorf("%s cannot stand in a route", strings.Fields(element)[i])
		}
		elements, words = append(elements, element), words[length:]
	}
	if len(elements) == 0 {
		return "", nil, errors.New("the route list is empty")
	}
	return "[" + strings.Join(elements, ", ") + "]", words[min(1, len(words)):], nil
}

// keyOf identifies a tuple within its table.
func (t *Table) keyOf(read tuple) string {
	parts := make([]string, len(t.keys))
	for i, key := range t.keys {
		parts[i] = read.cells[key]
	}
	return strings.Join(parts, " ")
}

// keyIn reads the key that a command names.
func (t *Table) keyIn(words []string) string {
	parts := make([]string, min(len(t.keys), len(words)))
	for i := range parts {
		cell, _ := t.columns[t.keys[i]].parse(words[i]) // what is no key finds no tuple
		parts[i] = cmp.Or(cell.Text, words[i])
	}
	return strings.Join(parts, " ")
}
