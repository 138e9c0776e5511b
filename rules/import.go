package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// Imported is a DMS listing turned into policy text.
type Imported struct {
	Text  string       `json:"text"`
	Notes []ImportNote `json:"notes"`
}

// ImportNote tells of lines that are not in the text, or not wholly.
type ImportNote struct {
	Line     int `json:"line"`
	LastLine int `json:"last_line"`
	// Unreadable says that the lines should have been understood. Other notes tell what has no use here.
	Unreadable bool   `json:"unreadable"`
	Message    string `json:"message"`
}

// ImportOptions help with a listing that does not speak for itself.
type ImportOptions struct {
	// Table is what the listing holds, until it names one.
	Table string
	// Schemas is a policy whose own tables may be in the listing too.
	Schemas *Policy
}

// importer follows a listing as the switch's table editor would.
type importer struct {
	headingLine int
	parent      string // the key that a subtable belongs to
	tables      map[string]*Table
	folded      map[string]bool
	rows        map[string]*importedTable
	notes       []ImportNote

	name       string // of the table in hand, which may be unknown
	parameters bool   // each line names a parameter
	named      bool   // no heading or tuple has come since the name
	position   string
	pending    *dsl.ListingLine // a tuple that more lines may continue
	lastLine   int
	undo       func()
}

type importedTable struct {
	order  []string
	tuples map[string]tuple
}

// Import reads DMS-100 table listings, terminal logs and editor scripts.
func Import(listing *dsl.File, options ImportOptions) (Imported, error) {
	im := &importer{rows: map[string]*importedTable{}, notes: []ImportNote{}}
	im.tables, im.folded = importSchemas(options.Schemas)
	if name := strings.ToUpper(options.Table); name != "" {
		if im.tables[name] == nil {
			return Imported{}, fmt.Errorf("no schema is named %s", options.Table)
		}
		im.enter(name)
	}
	for _, l := range dsl.ReadListing(listing.Text) {
		im.read(l)
	}
	im.finishTuple()
	text, err := dsl.Format(&dsl.File{Name: "the imported text", Text: im.foldNetwork() + im.writeTables()})
	slices.SortStableFunc(im.notes, func(a, b ImportNote) int { return a.Line - b.Line })
	return Imported{text, im.notes}, err
}

func (im *importer) note(first, last int, unreadable bool, message string) {
	if n := len(im.notes) - 1; n >= 0 && im.notes[n].Message == message {
		im.notes[n].LastLine = max(im.notes[n].LastLine, last)
		return
	}
	im.notes = append(im.notes, ImportNote{first, last, unreadable, message})
}

func (im *importer) enter(name string) {
	t := im.tables[name]
	im.name, im.parameters, im.named, im.position = name, t != nil && t.isParameters, true, ""
}

func (im *importer) read(l dsl.ListingLine) {
	if l.Kind == dsl.Text && im.isHeading(l.Words) {
		l.Kind = dsl.Heading
	}
	if l.Kind == dsl.Text && im.continues(l) {
		im.pending.Words, im.lastLine = append(im.pending.Words, l.Words...), l.Number
		return
	}
	if p := im.pending; l.Kind == dsl.Heading && p != nil && p.Kind == dsl.Text && p.Number == l.Number-1 && im.looksLikeHeading(p.Words) {
		im.pending, l.Words = nil, append(p.Words[:len(p.Words):len(p.Words)], l.Words...)
	}
	im.finishTuple()
	switch l.Kind {
	case dsl.TableName:
		im.enter(l.Words[0])
	case dsl.Heading:
		if wrapped := im.headingLine > 0 && l.Number == im.headingLine+1 && im.tables[im.name] != nil; !wrapped {
			im.readHeading(l)
		}
		im.headingLine = l.Number
	case dsl.Text, dsl.Add, dsl.Replace:
		im.pending, im.lastLine, im.named = &l, l.Number, false
	case dsl.Position, dsl.Delete:
		im.positionOrDelete(l)
	case dsl.Reject:
		if im.undo != nil {
			im.undo()
		}
	case dsl.Quit:
		im.enter("")
	}
}

func (im *importer) rowsOf(name string) *importedTable {
	if im.rows[name] == nil {
		im.rows[name] = &importedTable{tuples: map[string]tuple{}}
	}
	return im.rows[name]
}

func (im *importer) finishTuple() {
	l := im.pending
	if l == nil {
		return
	}
	im.pending, im.undo = nil, nil
	switch t := im.tables[im.name]; {
	case im.parameters && len(l.Words) > 0:
		im.setParameter(l)
	case im.name == "":
		im.note(l.Number, im.lastLine, true, "no table is named or headed here; --table names one")
	case t == nil:
		im.note(l.Number, im.lastLine, false, "dropped: no schema describes the table "+im.name)
	default:
		read, err := t.readTuple(l.Words)
		if err != nil {
			im.note(l.Number, im.lastLine, true, fmt.Sprintf("%s: %v", t.Name, err))
			return
		}
		if first := t.keys[0]; read.cells[first] == "" && !t.decides() { // a subtable's tuple lacks its parent's key
			if read.cells[first] = cmp.Or(im.parent, "PRT1"); im.parent == "" {
				im.note(l.Number, im.lastLine, false, t.Name+": no POS command names this subtable, so it was called PRT1")
			}
		}
		if len(read.dropped) > 0 {
			im.note(l.Number, im.lastLine, false, fmt.Sprintf("%s %s: dropped %s", t.Name, t.keyOf(read), strings.Join(read.dropped, " ")))
		}
		im.store(t.Name, t.keyOf(read), read, l)
	}
}

func (im *importer) setParameter(l *dsl.ListingLine) {
	for _, name := range sortedKeys(im.tables) {
		t := im.tables[name]
		if i := t.Column(l.Words[0]); t.isParameters && i >= 0 {
			value := strings.Join(l.Words[1:], " ")
			cell, err := t.columns[i].parse(value)
			if err != nil {
				im.note(l.Number, l.Number, true, fmt.Sprintf("%s: %v", l.Words[0], err))
				return
			}
			if len(l.Words) != 2 {
				cell.Text = dsl.Value{Text: cell.Text, Form: dsl.Quoted}.String()
			}
			im.store(name, l.Words[0], tuple{cells: []string{l.Words[0], cell.Text}}, l)
			return
		}
	}
	im.note(l.Number, l.Number, false, "dropped: there is no parameter "+l.Words[0])
}

func (im *importer) store(table, key string, read tuple, l *dsl.ListingLine) {
	rows := im.rowsOf(table)
	old, taken := rows.tuples[key]
	if taken && l.Kind != dsl.Replace && !slices.Equal(old.cells, read.cells) {
		im.note(l.Number, im.lastLine, true, fmt.Sprintf("%s %s is already given, differently, at line %d", table, key, old.line))
		return
	}
	im.remember(rows, key)
	if read.line = l.Number; !taken {
		rows.order = append(rows.order, key)
	}
	rows.tuples[key], im.position = read, key
}

// remember lets an N take back the change to a tuple that is about to be made.
func (im *importer) remember(rows *importedTable, key string) {
	old, taken := rows.tuples[key]
	im.undo = func() {
		if delete(rows.tuples, key); taken {
			rows.tuples[key] = old
		}
	}
}

func (im *importer) positionOrDelete(l dsl.ListingLine) {
	t := im.tables[im.name]
	if t == nil {
		im.parent = strings.Join(l.Words, "")
		return
	}
	if im.position = cmp.Or(t.keyIn(l.Words), im.position); l.Kind == dsl.Position {
		return
	}
	rows := im.rowsOf(t.Name)
	if _, there := rows.tuples[im.position]; !there {
		im.note(l.Number, l.Number, false, fmt.Sprintf("dropped: %s %s is deleted here, and was not added in this file", t.Name, im.position))
	}
	im.remember(rows, im.position)
	delete(rows.tuples, im.position)
}

// all returns the tuples that are left, in the order that they first came.
func (rows *importedTable) all() (all []tuple) {
	seen := map[string]bool{}
	for _, key := range rows.order {
		if read, there := rows.tuples[key]; there && !seen[key] {
			seen[key], all = true, append(all, read)
		}
	}
	return all
}

// writeTables leaves out the columns that no tuple gives.
func (im *importer) writeTables() string {
	var text strings.Builder
	for _, name := range sortedKeys(im.rows) {
		tuples := im.rows[name].all()
		if im.folded[name] || len(tuples) == 0 {
			continue
		}
		header := im.tables[name].columnNames()
		if im.tables[name].isParameters {
			header = parameterHeader
		}
		used := make([]bool, len(header))
		for _, read := range tuples {
			for i, cell := range read.cells {
				used[i] = used[i] || cell != ""
			}
		}
		fmt.Fprintf(&text, "table %s {\n", name)
		for _, read := range append([]tuple{{cells: header}}, tuples...) {
			for i, cell := range read.cells {
				if used[i] {
					text.WriteString(" " + cmp.Or(cell, "$"))
				}
			}
			text.WriteByte('\n')
		}
		text.WriteString("}\n")
	}
	return text.String()
}
