package rules

import (
	"strings"
	"testing"
	"testing/fstest"
)

const bareOffice = "office O { point_code 1-1-1 }\ntrunk A { dpc 1-1-2 cics 1..2 routing_context 2 }\nrouteset S { dpc 1-1-9 routing_context 9 }\n"

func compileBeside(texts ...string) (*Policy, error) {
	files := fstest.MapFS{"office.cord": {Data: []byte(bareOffice)}}
	for i, text := range texts {
		files[string(rune('a'+i))+".cord"] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(text, "|", "\n"))}
	}
	return Compile(files)
}

func wantRefused(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		if _, err := compileBeside(text); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "a.cord:") {
			t.Errorf("%s\nwant %s, got %v", text, want, err)
		}
	}
}

func TestPortabilityDatafillIsChecked(t *testing.T) {
	wantRefused(t, map[string]string{
		"table PORTNUMS { lnpkey gttname|61 X }":                              "needs 3 to 10",
		"table PORTNUMS { lnpkey gttname|619 X }":                             "C7GTTYPE has no row X",
		"table FNPA7DIG { origsts fromnxx tonxx termnpa|619 554 558 30 }":     "needs 3",
		"table TOPSTOPT { grpkey lnpclgam|A MAYBE }":                          "not Y or N",
		"table TOPSPARM { parmname parmval|LNP_TIMEOUT 61 }":                  "1 to 60",
		"table TOPSPARM { parmname parmval|LNP_QUERY_FOR_AMA_ONLY CLD }":      "NONE, CLG, SPL, ALL",
		"table TOPLNPOP { parmname trg|CLDPARM SEND_TRG }":                    "needs a trigger",
		"table TOPSBC { clli billcode actualbc|B 320 619320 }":                "unknown trunk group",
		"table TRIGGRP { trigname tdp digname|G INFOANAL D }":                 "TRIGDIG has no rows for D",
		"table OPRINFO { numtyp enhxla xlagrp|BLV Y X }":                      "TOPSDP has no row X",
		"table STDPRT { extprtnm fromdigs todigs rtelist|P 408 407 [A] }":     "no range",
		"trunk B { dpc 1-1-3 cics 1 routing_context 3 prtnm P }":              "STDPRT has no rows for P",
		"trunk B { dpc 1-1-3 cics 1 routing_context 3 adjnode N }":            "ADJNODE has no row N",
		"trunk B { dpc 1-1-3 cics 1 routing_context 3 dispdigs 61932 }":       "needs 6",
		"trunk B { signalling mf cics 1 lrn 619320 }":                         "needs 10",
		"trunk B { signalling mf cics 1 lrn 6193200000 lrn 6193200001 }":      "already given",
		"trunk B { signalling mf cics 1 direction OG lrn 6193200000 }":        "incoming or two-way",
		"trunk B { type TOPS signalling mf cics 1 sigtype X lrn 6193200000 }": "AIS BELL COMFGD",
		"table TRKOPTS { clli snpa|A 619 }":                                   "in the trunk's own block",
	})
}

func TestReleaseLinkDatafillIsChecked(t *testing.T) {
	const group = "trunk B { dpc 1-1-3 cics 1 routing_context 3 "
	wantRefused(t, map[string]string{
		group + "rlt Y protocol UCP }":                                 "rlt needs type IMT",
		group + "rlt Y type IMT }":                                     "protocol UCP",
		group + "rlt Y type IMT protocol UCP customer UCS }":           "customer UCSUST",
		group + "parmblk Y }":                                          "need rlt Y",
		group + "isupidx UCS2ATT }":                                    "UCS2MCI",
		group + "type IMT agency FGD }":                                "an IMT has no agency",
		group + "agency PRI recalldt AUTO }":                           "other than PRI",
		"trunk B { signalling mf cics 1 protocol UCP }":                "the group is MF",
		"table SOC { option state|URLT0001 IDLE }":                     "URLT0002 needs it",
		"table OFCENG { parmname parmval|NO_OF_EOPS_REC_UNITS 32768 }": "32767",
	})
}

func TestServiceDatafillIsChecked(t *testing.T) {
	const group = "table MBG { group id privileges subgroups|G 100 FIXED N } "
	wantRefused(t, map[string]string{
		"table FEATORD { feature rank|CFB 15 }":                 "HUNT must come before CFB",
		"table FEATORD { feature rank|DCW 25 }":                 "DCW must come before CFU",
		"table FEATORD { feature rank|CCW 60 }":                 "CW has the same rank",
		"table LINE { dn hunt|100 101 }":                        "hunt 101 is no line",
		"table LINE { dn orig|100 SEMI }":                       "in no group",
		"table LINE { dn class|100 GOLD }":                      "LINECLS has no row GOLD",
		"table LINECLS { class cfnrtime|A 61s }":                "1s to 1m",
		"table LINEPARM { parmname parmval|FORWARD_LIMIT 6 }":   "1 to 5",
		"table VMSRLINK { dn|100 }":                             "this is no line",
		"table MBG { group id|G 100|H 100 }":                    "G has the same id",
		group + "table LINE { dn group privileges|100 G 3 }":    "the privileges of G are FIXED",
		group + "table LINE { dn group subgroup|100 G 3 }":      "G has no subgroups",
		group + "table MBGPLAN { group digits length|G 123 2 }": "length is less",
		"trunk B { signalling lines cics 0..5 }":                "numbered from 1",
	})
}

func TestSCCPDatafillIsChecked(t *testing.T) {
	const kind = "table C7GTTYPE { gttname gtnum|G 244 }|"
	wantRefused(t, map[string]string{
		"table C7LOCSSN { ssname ssnumber|TOPSLNP 1 }":                  "2 to 255",
		"table C7LOCSSN { ssname ssnumber|TOPSLNP 9|AIN01 9 }":          "TOPSLNP has the same ssnumber",
		"table C7NETSSN { pcname ssname ssnumber|T TOPSLNP 9 }":         "unknown trunk group",
		"table C7GTTYPE { gttname database|G AIN }":                     "needs its gtnum",
		"table C7GTT { gttname fromdig pcname|G 2 S }":                  "C7GTTYPE has no row G",
		kind + "table C7GTT { gttname fromdig pcname ssname|G 2 S X }":  "C7NETSSN has no row S X",
		kind + "table C7GTT { gttname fromdig pcname|G 12345678901 S }": "1 to 10",
		"table RTEREF { rte rtelist|1 [S] }":                            "is a route set",
	})
}

func TestSoftwareOptionsNeedTheirRightAndPrerequisites(t *testing.T) {
	wantRefused(t, map[string]string{
		"table SOC { option state rtu|OSEA0013 ON N }":         "right to use",
		"table SOC { option state|OSEA0005 IDLE }":             "OSEA0013 needs it",
		"table SOC { option state|AIN00002 IDLE }":             "OSEA0103 needs it",
		"table SOC { option state|OSEA0103 IDLE|OSEA0010 ON }": "OSEA0010 needs it",
		"table SOC { option state|OSEA103 IDLE }":              "no such option",
	})
}

func TestOperatorDatafillIsChecked(t *testing.T) {
	wantRefused(t, map[string]string{
		"table ISUPTRK { grpkey inintwrk|A IN }":                                     "not one of NONE",
		"table ISUPTRK { grpkey display|A 255 }":                                     "0 to 254",
		"table TOPSCOIN { grpkey cnsdelay|A 5 }":                                     "must be 0",
		"trunk B { type ATC signalling mf cics 1 sigtype BELLI }":                    "needs oprhold",
		"trunk B { type ATC signalling mf cics 1 hldtimer 61 }":                      "0 to 60",
		"table ADJNODE { adjnodek option|N NOSUCH }":                                 "not one of SPN",
		"table TOPSPOS { position|A }":                                               "has a port of this name",
		"table AUTOOPR { queue event step command|Q PRESENTED 1 FLOAT }":             "no such queue",
		"table AUTOOPR { queue event step command|GENERAL FAILED 2 DROP }":           "without gaps",
		"table AUTOOPR { queue event step command what|GENERAL FAILED 1 BILL CASH }": "SENT_PAID, COLLECT",
	})
}

func TestACarriersDecisionsComeFirst(t *testing.T) {
	p, err := compileBeside("table OSNCIAM { parameter type send|JIP ATC ALWAYS|JIP $ NEVER|JIP IT ALWAYS }")
	if err != nil {
		t.Fatal(err)
	}
	for want, values := range map[string][]string{"ALWAYS": {"JIP", "THIRD", "N", "ATC"}, "NEVER": {"JIP", "COMPLETION", "N", "IT"}, "CICSET": {"CIP", "TRANSFER", "Y", "ATC"}} {
		if row, _ := p.Table("OSNCIAM").Find(values...); row.Get("send").Text != want {
			t.Errorf("%v: %v", values, row)
		}
	}
	if warnings := p.Lint(); len(warnings) != 1 || warnings[0].Code != "shadowed-row" || warnings[0].Line != 4 {
		t.Error(warnings)
	}
}

func TestADecisionTableStandsInOneFile(t *testing.T) {
	const rows = "table OSNCIAM { parameter send|JIP NEVER }"
	if _, err := compileBeside(rows, rows); err == nil || !strings.Contains(err.Error(), "must be in one file") {
		t.Error(err)
	}
}
