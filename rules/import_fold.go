package rules

import (
	"cmp"
	_ "embed" // for the DMS schemas
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

//go:embed dms.cord
var foldedSchemas string

// importSchemas returns every table that a listing may hold, and which of them are folded into blocks.
func importSchemas(own *Policy) (tables map[string]*Table, folded map[string]bool) {
	c := newCompiler(nil)
	c.parseStandard()
	standard := len(c.schemas)
	c.parse(&dsl.File{Text: foldedSchemas})
	c.declareSchemas()
	folded = map[string]bool{}
	for _, s := range c.schemas[standard:] {
		folded[s.Name.Text] = true
	}
	if own != nil {
		maps.Copy(c.policy.tables, own.tables)
		maps.DeleteFunc(folded, func(name string, _ bool) bool { return own.tables[name] != nil })
	}
	return c.policy.tables, folded
}

// get returns a column of the tuple with the key, or "".
func (im *importer) get(table, key, column string) string {
	if read, there := im.rowsOf(table).tuples[key]; there {
		return read.cells[im.tables[table].Column(column)]
	}
	return ""
}

func (im *importer) pointCode(table, key string) string {
	if im.get(table, key, "network") == "" {
		return ""
	}
	return im.get(table, key, "network") + "-" + im.get(table, key, "cluster") + "-" + im.get(table, key, "member")
}

var networkNames = map[string]string{"NATL": "national", "NATLSPARE": "national_spare", "INTL": "international", "INTLSPARE": "international_spare"}

// foldedTrunk is the circuits of one DMS trunk group that lead to one point code.
type foldedTrunk struct {
	clli, dpc string
	cics      []int
	line      int
}

// foldNetwork writes the office, and a trunk block for each chain from TRKGRP to C7RTESET.
func (im *importer) foldNetwork() string {
	var text strings.Builder
	for i, network := range im.rowsOf("C7NETWRK").all() {
		name := network.cells[0]
		if i > 0 {
			im.note(network.line, network.line, false, "dropped: a node is in one network, and that is the first; "+name+" needs a node of its own")
			continue
		}
		fmt.Fprintf(&text, "office %s { point_code %s network %s }\n\n", name, im.pointCode("C7NETWRK", name), networkNames[im.get("C7NETWRK", name, "ni")])
	}
	contexts, names := map[string]int{}, map[string]int{}
	for _, t := range im.foldTrunks() {
		name := t.clli
		if names[t.clli]++; names[t.clli] > 1 {
			name += "_" + strconv.Itoa(names[t.clli])
			im.note(t.line, t.line, false, fmt.Sprintf("%s leads to a second point code; those circuits became %s, which no route names yet", t.clli, name))
		}
		fmt.Fprintf(&text, "trunk %s {%s }", name, im.trunkSettings(t, contexts))
		if remark := im.get("CLLI", t.clli, "admininf"); remark != "" {
			text.WriteString(" # " + remark)
		}
		text.WriteByte('\n')
	}
	im.noteUnfolded(names)
	return text.String()
}

func (im *importer) trunkSettings(t *foldedTrunk, contexts map[string]int) string {
	var settings strings.Builder
	add := func(name, value, usual string) {
		if value != "" && value != usual {
			fmt.Fprintf(&settings, " %s %s", name, value)
		}
	}
	add("type", im.get("TRKGRP", t.clli, "grptyp"), "")
	add("direction", im.get("TRKGRP", t.clli, "dir"), "2W")
	add("selseq", im.get("TRKGRP", t.clli, "selseq"), "MIDL")
	for _, option := range []string{"snpa", "sts", "sigtype", "bctype", "clgver", "dispdigs", "lrn"} {
		add(option, im.get("TRKGRP", t.clli, option), "")
	}
	add("trafcls", im.get("TRKGRP", t.clli, "trafcls"), "NIL")
	if name := im.get("TRKGRP", t.clli, "prtnm"); slices.ContainsFunc(im.rowsOf("STDPRT").all(), func(row tuple) bool { return row.cells[0] == name }) {
		add("prtnm", name, "")
	} else if name != "" && name != "NPRT" {
		im.note(t.line, t.line, false, fmt.Sprintf("trunk %s: dropped its pretranslator %s, which has no rows in this file", t.clli, name))
	}
	if node := im.get("TRKSGRP", t.clli+" 0", "adjnode"); im.get("ADJNODE", node, "adjnodek") != "" {
		add("adjnode", node, "")
	}
	add("dpc", t.dpc, "")
	add("cics", spellRanges(t.cics), "")
	if t.dpc == "" || len(t.cics) == 0 {
		im.note(t.line, t.line, false, fmt.Sprintf("trunk %s still needs its dpc or cics, which come from ISUPDEST, C7RTESET and C7TRKMEM", t.clli))
	}
	// A link set has no M3UA address, so each far end is given a routing context to connect with.
	owner := cmp.Or(t.dpc, t.clli)
	if contexts[owner] == 0 {
		contexts[owner] = len(contexts) + 1
	}
	add("routing_context", strconv.Itoa(contexts[owner]), "")
	return settings.String()
}

func (im *importer) foldTrunks() (trunks []*foldedTrunk) {
	byKey, taken, members := map[[2]string]*foldedTrunk{}, map[string]int{}, map[string]int{}
	destination := func(clli, subgroup string) string {
		return im.pointCode("C7RTESET", im.get("ISUPDEST", clli+" "+cmp.Or(subgroup, "0"), "isuprout"))
	}
	trunk := func(clli, dpc string, line int) *foldedTrunk {
		if byKey[[2]string{clli, dpc}] == nil {
			byKey[[2]string{clli, dpc}] = &foldedTrunk{clli: clli, dpc: dpc, line: line}
			trunks = append(trunks, byKey[[2]string{clli, dpc}])
		}
		return byKey[[2]string{clli, dpc}]
	}
	for _, group := range im.rowsOf("TRKGRP").all() {
		trunk(group.cells[0], destination(group.cells[0], ""), group.line)
	}
	for _, member := range im.rowsOf("C7TRKMEM").all() {
		clli, number, cic := member.cells[0], member.cells[1], member.cells[2]
		dpc := destination(clli, im.get("TRKMEM", clli+" "+number, "sgrp"))
		circuit := cmp.Or(dpc, clli) + " " + cic
		if first, repeated := taken[circuit]; repeated {
			im.note(member.line, member.line, true, fmt.Sprintf("C7TRKMEM: circuit %s to this point code is already given at line %d", cic, first))
			continue
		}
		if size, err := strconv.Atoi(im.get("CLLI", clli, "trkgrsiz")); err == nil && members[clli] >= size {
			im.note(member.line, member.line, true, fmt.Sprintf("C7TRKMEM: %s already has the %d members that its TRKGRSIZ allows", clli, size))
			continue
		}
		members[clli]++
		taken[circuit] = member.line
		value, _ := strconv.Atoi(cic) // the schema has checked it
		t := trunk(clli, dpc, member.line)
		t.cics = append(t.cics, value)
	}
	return trunks
}

// noteUnfolded lists the tuples of the chain that ended up in no trunk block.
func (im *importer) noteUnfolded(trunks map[string]int) {
	routeSets := map[string]int{}
	for _, table := range []string{"C7LKSET", "C7LINK"} {
		for _, read := range im.rowsOf(table).all() {
			im.note(read.line, read.line, false, "dropped: "+table+" describes MTP2 links, which a link block replaces")
		}
	}
	for _, destination := range im.rowsOf("ISUPDEST").all() {
		routeSets[destination.cells[2]] += trunks[destination.cells[0]]
	}
	for table, used := range map[string]map[string]int{"CLLI": trunks, "TRKSGRP": trunks, "TRKMEM": trunks, "ISUPDEST": trunks, "C7RTESET": routeSets} {
		for _, read := range im.rowsOf(table).all() {
			switch {
			case !im.folded[table]:
			case used[read.cells[0]] == 0:
				im.note(read.line, read.line, false, fmt.Sprintf("dropped: %s %s belongs to no trunk group in this file", table, read.cells[0]))
			case table == "CLLI":
				im.note(read.line, read.line, false, "CLLI: dropped ADNUM and TRKGRSIZ")
			}
		}
	}
}

// spellRanges writes numbers as 1..24, 30.
func spellRanges(numbers []int) string {
	slices.Sort(numbers)
	var parts []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		if parts = append(parts, strconv.Itoa(numbers[0])); run > 1 {
			parts[len(parts)-1] += ".." + strconv.Itoa(numbers[run-1])
		}
		numbers = numbers[run:]
	}
	return strings.Join(parts, ", ")
}
