package rules

import (
	"fmt"
	"strings"
)

// routeLists returns every list in a table or a rule.
func (p *Policy) routeLists() (lists []*RouteList) {
	for _, name := range sortedKeys(p.tables) {
		for _, col := range p.tables[name].columns {
			for i := 0; col.kind == routesKind && i < len(col.cells); i++ {
				if col.cells[i].Routes != nil {
					lists = append(lists, col.cells[i].Routes)
				}
			}
		}
	}
	for _, r := range p.AllRules() {
		if list := r.actions.decision.Routes; list != nil {
			lists = append(lists, list)
		}
	}
	return lists
}

func (l *linter) findRouteFaults() {
	p, named := l.policy, map[Row]bool{}
	for _, list := range p.routeLists() {
		for i, element := range list.Elements {
			named[element.Row] = true
			if i > 0 && list.Elements[i-1].Kind == ToTreatment && !l.findings.Full() {
				l.warn("unreachable-route", "this element is never tried: the treatment before it ends the call", element.Pos)
			}
		}
	}
	for _, t := range p.tables {
		for _, col := range t.columns {
			for i := 0; col.kind == refKind && i < len(col.cells); i++ {
				named[col.cells[i].Target] = true
			}
		}
	}
	consulted := map[*Table]bool{p.Table("TOPEACAR"): true, p.Table("STDPRT"): true, p.Table("IWPNEGR"): true}
	for _, r := range p.AllRules() {
		for _, t := range r.tables {
			consulted[t] = true
		}
	}
	if len(p.services)+p.Table("INPEER").Len() > 0 { // an instruction may name any office route
		consulted[p.Table("OFRT")] = true
	}
	for _, name := range sortedKeys(p.tables) {
		t := p.tables[name]
		if t.routesColumn() < 0 && name != "OSNCCAP" || t.isParameters || consulted[t] {
			continue
		}
		for i := range t.Len() {
			if !named[t.Row(i)] {
				l.warnRow("unused-route", t.Row(i), "is named by no row and no rule")
			}
		}
	}
}

func (l *linter) findRowFaults() {
	p := l.policy
	for _, name := range sortedKeys(p.tables) {
		if t := p.tables[name]; t.byDigits && t.lastKey().role != exactRole {
			l.findShadowedRows(t)
		} else if t.decides() {
			l.findShadowedDecisions(t)
		}
	}
	for _, t := range p.Trunks {
		if options := p.Options(t.Name); options.Get("rlt").Bool() && options.Get("netwkspc").Text == "INTRA" {
			l.warn("intra-network", "trunk "+t.Name+" has netwkspc INTRA, and a DMS passes context blocks only with INTER", t.Pos)
		}
	}
	codes, portable, ported := p.Table("HNPACODE"), p.Table("PORTNUMS"), p.Table("PORTED")
	shortest, longest, lrn := codes.Column("mindigs"), codes.Column("maxdigs"), ported.Column("lrn")
	for i := range codes.Len() {
		if row := codes.Row(i); row.Cell(longest).Int < max(row.Cell(shortest).Int, len(row.Cell(0).Text)) {
			l.warnRow("unreachable-row", row, "takes no number: maxdigs is less than mindigs, or than the row's own digits")
		}
	}
	_, askedOtherwise := p.Table("C7LOCSSN").Find("LNPDB")
	askedOtherwise = askedOtherwise && portable.Len() == 0 || p.Table("TRIGDIG").Len() > 0
	for i := range ported.Len() {
		row := ported.Row(i)
		_, isPortable := portable.Find(row.Cell(0).Text)
		switch _, routed := codes.Find(row.Cell(lrn).Text); {
		case !isPortable && askedOtherwise:
		case !isPortable && len(row.Cell(0).Text) == len(row.Cell(lrn).Text):
			l.warnRow("unreachable-row", row, "is never looked up: PORTNUMS does not cover it")
		case !routed:
			l.warnRow("unrouted-lrn", row, "has an LRN that HNPACODE does not route, so its calls are vacant")
		}
	}
}

// findShadowedRows looks for rows all of whose numbers are taken by rows with more digits, and for
// ranges that lie partly in a shorter row and partly not.
func (l *linter) findShadowedRows(t *Table) {
	last := t.keys[len(t.keys)-1]
	longest := 0
	for i := range t.Len() {
		longest = max(longest, t.columns[last].packed[i].Len())
	}
	for i := range t.Len() {
		isRange := t.lastKey().role == fromRole && t.columns[last].packed[i] != t.columns[last+1].packed[i]
		if t.columns[last].packed[i].Len() == longest && !isRange {
			continue
		}
		row, keys := t.Row(i), make([]string, len(t.keys))
		for k, col := range t.keys {
			keys[k] = row.Cell(col).Text
		}
		find := func(digits string) Row {
			keys[len(keys)-1] = digits
			found, _ := t.Find(keys...)
			return found
		}
		from, to := row.bounds()
		if len(from) < longest && coveredByOthers(row, find, longest) {
			l.warnRow("shadowed-row", row, "never matches a whole number: rows with more digits take them all")
		}
		if a, b := find(from[:len(from)-1]), find(to[:len(to)-1]); isRange && a != b {
			if a.table == nil {
				a = b
			}
			l.warnRow("overlapping-range", row, fmt.Sprintf("overlaps part of %s, at %s, and goes beyond it", a.Key(), l.findings.Where(a.Pos())))
		}
	}
}

// bounds returns the ends of a row's last key, which are the same unless it is a range.
func (r Row) bounds() (from, to string) {
	last := r.table.keys[len(r.table.keys)-1]
	if r.table.lastKey().role == fromRole {
		return r.Cell(last).Text, r.Cell(last + 1).Text
	}
	return r.Cell(last).Text, r.Cell(last).Text
}

// coveredByOthers walks through a row's numbers of a length, from one other row's end to the next.
func coveredByOthers(row Row, find func(string) Row, length int) bool {
	from, to := row.bounds()
	for number := padDigits(from, "0", length); ; {
		other := find(number)
		if other == row || other.table == nil {
			return false
		}
		_, end := other.bounds()
		end = padDigits(end, "9", length)
		if end >= padDigits(to, "9", length) {
			return true
		}
		number = stepDigits(end, 1)
	}
}

func padDigits(digits, filler string, length int) string {
	return digits + strings.Repeat(filler, max(0, length-len(digits)))
}

// stepDigits adds 1 or -1, keeping the length and wrapping round.
func stepDigits(digits string, step int) string {
	stepped := []byte(digits)
	for i := len(stepped) - 1; i >= 0; i-- {
		digit := int(stepped[i]-'0') + step
		stepped[i] = '0' + byte((digit+10)%10)
		if digit >= 0 && digit <= 9 {
			break
		}
	}
	return string(stepped)
}
