package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The restrictions on standard tables that a schema cannot state. Each returns what is wrong with a row.

var datafillChecks = map[string]func(*Policy, Row) string{
	"SOC": checkOption, trunkOptions: checkTrunkOptions, "C7GTT": checkGlobalTitle, "C7GTTYPE": checkTranslationType,
	"C7LOCSSN": checkLocalSubsystem, "TOPSCOIN": checkCoinTrunk, "ISUPTRK": checkISUPTrunk, "AUTOOPR": checkScriptStep, "INPEER": checkPeer,
	"FEATORD": checkFeatureRank, "LINE": checkLine, "MBGPLAN": checkPlan, "VMSRLINK": checkMailLink,
	"MBG": func(_ *Policy, r Row) string { return repeated(r, "id") },
	"TOPLNPOP": func(_ *Policy, r Row) string {
		return unless(r.Get("trg").Text == "HOLD_TRG" || r.Get("trigger").Text != "", "SEND_TRG needs a trigger")
	},
	"C7RPLSSN": func(p *Policy, r Row) string { return p.lacksSubsystem(r, "pcname", "replica") },
	"C7RSSCRN": func(p *Policy, r Row) string { return p.lacksSubsystem(r, "pcname") },
	"TRIGGRP":  func(p *Policy, r Row) string { return p.lacks("TRIGDIG", r.Get("digname").Text) },
	"OPRTRANS": func(p *Policy, r Row) string { return p.lacks("STDPRT", r.Get("prtnm").Text) },
	"TOPSDP":   func(p *Policy, r Row) string { return p.lacks("STDPRT", r.Get("operprtn").Text) },
	"TOPSPOS": func(p *Policy, r Row) string {
		return unless(p.Trunk(r.Key()) == nil && !slices.Contains(standingPorts, r.Key()), "a trunk group or the node itself has a port of this name")
	},
}

var standingPorts = []string{"MEDIA", "SERVICES", "LINES"}

func (c *compiler) checkDatafill() {
	for _, name := range sortedKeys(datafillChecks) {
		for row := range c.policy.Table(name).Rows() {
			if fault := datafillChecks[name](c.policy, row); fault != "" && !c.incomplete {
				c.Report(row.Pos(), "datafill", fmt.Sprintf("%s %s: %s", strings.Replace(name, trunkOptions, "trunk", 1), row.Key(), fault))
			}
		}
	}
}

func unless(sound bool, fault string) string {
	if sound {
		return ""
	}
	return fault
}

// HasGroup reports whether a table that ends in a key of digits has rows under a first key.
func (t *Table) HasGroup(key string) bool { return t.digits[key+"\x00"] != nil }

func (p *Policy) lacks(table, group string) string {
	return unless(group == "" || p.Table(table).HasGroup(group), table+" has no rows for "+group)
}

var prerequisites = map[string][]string{
	"OSEA0103": {"LNP00100", "AIN00001", "AIN00002", "AIN00006", "AIN00007", "AIN00009", "OSB00101", "OSEA0101"},
	"OSEA0010": {"OSEA0103"},
	"OSEA0102": {"OSEA0101"},
	"OSEA0013": {"OSEA0005", "OSEA0001", "OSB0001"},
	"OSEA0012": nil,
	"URLT0001": nil,
	"URLT0002": {"URLT0001"},
	"URLT0003": {"URLT0001"},
}

func checkOption(p *Policy, r Row) string {
	option := r.Key()
	if r.Get("state").Text == "ON" && !r.Get("rtu").Bool() {
		return "it cannot be ON without the right to use it"
	}
	known := sortedKeys(prerequisites)
	for _, dependant := range sortedKeys(prerequisites) {
		if slices.Contains(prerequisites[dependant], option) && p.Enabled(dependant) && !p.Enabled(option) {
			return dependant + " needs it, so must be IDLE too"
		}
		known = append(known, prerequisites[dependant]...)
	}
	slices.Sort(known)
	return unless(slices.Contains(known, option), "no such option; there are "+strings.Join(slices.Compact(known), ", "))
}

// lrnSignalling are the types of TOPS trunk that may have an LRN.
var lrnSignalling = []string{"", "AIS", "BELL", "COMFGD", "DANI", "EAFGD", "EAOSS", "EAOSSIC", "MODBELL", "ONI", "OSS"}

func checkTrunkOptions(p *Policy, r Row) string {
	t, signalling := p.Trunk(r.Key()), r.Get("sigtype").Text
	switch hasLRN := r.Get("lrn").Text != ""; {
	case hasLRN && (t.Direction == Outgoing || t.Type == "IMT" || t.Type == "OP"):
		return "only an incoming or two-way IT, ATC or TOPS group has an lrn"
	case hasLRN && t.Type == "TOPS" && !slices.Contains(lrnSignalling, signalling):
		return "a TOPS group with an lrn has one of these as its sigtype:" + strings.Join(lrnSignalling, " ")
	case (signalling == "BELLI" || signalling == "BELLII") && !r.Get("oprhold").Bool():
		return signalling + " needs oprhold Y"
	case r.Get("protocol").Text == "UCP" && t.OnPort():
		return "UCP is a dialect of ISUP, and the group is MF or lines"
	case r.Get("rlt").Bool() && (t.Type != "IMT" || r.Get("protocol").Text != "UCP" || r.Get("customer").Text != "UCSUST"):
		return "rlt needs type IMT, protocol UCP and customer UCSUST"
	case (r.Get("parmblk").Bool() || r.Get("lnprlt").Bool()) && !r.Get("rlt").Bool():
		return "parmblk and lnprlt need rlt Y"
	case r.Get("agency").Text != "NONE" && t.Type == "IMT":
		return "an IMT has no agency: its calls entered the network elsewhere"
	case r.Get("recalldt").Text != "NONE" && (r.Get("agency").Text == "NONE" || r.Get("agency").Text == "PRI"):
		return "recalldt needs an agency, other than PRI"
	case t.MF && slices.Contains(standingPorts, t.Name):
		return "the node itself has a port of this name"
	case r.Get("facility").Text != "" && repeated(r, "facility") != "":
		return repeated(r, "facility")
	}
	return p.lacks("STDPRT", r.Get("prtnm").Text)
}

func checkGlobalTitle(p *Policy, r Row) string {
	if _, found := p.Table("C7GTTYPE").Find(r.Get("gttname").Text); !found {
		return "C7GTTYPE has no row " + r.Get("gttname").Text
	}
	return p.lacksSubsystem(r, "pcname", "backup")
}

// lacksSubsystem checks a row's ssname at the nodes that some of its columns name.
func (p *Policy) lacksSubsystem(r Row, columns ...string) string {
	subsystem := r.Get("ssname").Text
	for _, column := range columns {
		node := r.Get(column).Text
		if _, found := p.Table("C7NETSSN").Find(node, subsystem); !found && node != "" && subsystem != "" {
			return "C7NETSSN has no row " + node + " " + subsystem
		}
	}
	return ""
}

// Database says who answers the queries of a row of C7GTTYPE: AIN, IN1 or BUILTIN.
func (p *Policy) Database(translationType Row) string {
	switch named := translationType.Get("database").Text; {
	case named != "":
		return named
	case p.Table("C7GTT").HasGroup(translationType.Key()):
		return "AIN"
	}
	return "BUILTIN"
}

func checkTranslationType(p *Policy, r Row) string {
	if r.Get("gtnum").Text == "" {
		return unless(p.Database(r) == "BUILTIN", "a type that another node answers needs its gtnum")
	}
	return repeated(r, "gtnum")
}

func checkLocalSubsystem(_ *Policy, r Row) string { return repeated(r, "ssnumber") }

// repeated finds an earlier row that has the same value in a column.
func repeated(r Row, name string) string {
	col := &r.table.columns[r.table.Column(name)]
	if col.firstWith == nil {
		col.firstWith = map[string]Row{}
		for i := r.table.Len() - 1; i >= 0; i-- {
			col.firstWith[r.table.Row(i).Get(name).Text] = r.table.Row(i)
		}
	}
	first := col.firstWith[r.Get(name).Text]
	return unless(first == r, first.Key()+" has the same "+name)
}

func checkCoinTrunk(p *Policy, r Row) string {
	t := p.Trunk(r.Key())
	return unless(t == nil || t.MF || r.Get("cnsdelay").Int == 0, "cnsdelay must be 0 on an ISUP group")
}

func checkISUPTrunk(p *Policy, r Row) string {
	t := p.Trunk(r.Key())
	return unless(t == nil || !t.MF && t.Type != "", "this is no ISUP trunk group")
}

// scriptWords are what the commands of AUTOOPR take in the column `what`.
var scriptWords = map[string][]string{
	"KEY": {"CALLING", "CALLED", "CARRIER"}, "PORTABILITY": {"CALLING", "CALLED", "BILLING"},
	"BILL": {"SENT_PAID", "COLLECT", "CARD", "THIRD"}, "OUTPULSE": {"", "COMPLETION", "INWARD", "THIRD", "VERIFY", "BACK"},
}

func checkScriptStep(p *Policy, r Row) string {
	command, what, queues := r.Get("command").Text, r.Get("what").Text, p.Table("TOPSQ")
	_, isQueue := queues.Find(r.Get("queue").Text)
	_, namesQueue := queues.Find(what)
	_, follows := r.table.Find(r.Get("queue").Text, r.Get("event").Text, strconv.Itoa(r.Get("step").Int-1))
	switch words := scriptWords[command]; {
	case !isQueue:
		return "TOPSQ has no such queue"
	case !follows && r.Get("step").Int > 1:
		return "steps are numbered from 1, without gaps"
	case command == "REQUEUE":
		return unless(namesQueue, "what must name a queue of TOPSQ")
	case words == nil:
		return unless(what == "", command+" takes no what")
	default:
		return unless(slices.Contains(words, what), "what must be one of "+strings.TrimPrefix(strings.Join(words, ", "), ", "))
	}
}
