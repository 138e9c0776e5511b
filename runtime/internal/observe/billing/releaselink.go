package billing

import (
	"cmp"
	"fmt"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/pick"
	"github.com/cordboard/cordboard/store"
)

type link = store.ReleaseLink

// releaseLinkFields have the names of 297-2621-345 Tables 7-1 and 7-2.
var releaseLinkFields = []Field{
	{"reccd", false, func(r *record) string {
		if r.Link == nil {
			return ""
		}
		return pick.If(r.Link.OSR, "F1", "F0")
	}},
	{"anisp", false, func(r *record) string { return ofCDR(func(*link) string { return cmp.Or(r.Charge, r.Calling) })(r) }},
	{"billnum", false, ofCDR(func(l *link) string { return l.BillingNumber })},
	{"univacc", false, ofCDR(func(l *link) string { return l.UniversalAccess })},
	{"pindigs", false, ofCDR(func(l *link) string { return l.PIN })},
	{"acctcd", false, ofCDR(func(l *link) string { return l.AccountCode })},
	{"anstype", true, ofCDR(func(l *link) string { return bits(isup.AnswerType, l.Final) })},
	{"compcode", true, ofCDR(func(l *link) string { return bits(isup.CompletionCode, l.Final) })},
	{"finsid", true, ofCDR(func(l *link) string { return bits(isup.FinalSwitch, l.Final) })},
	{"fintkgrp", true, ofCDR(func(l *link) string { return bits(isup.FinalTrunkGroup, l.Final) })},

	{"seqnumb", true, func(r *record) string {
		if r.Link == nil || !r.Link.Paired {
			return ""
		}
		return number(r.Sequence - 1)
	}},
	{"swid", true, ofOSR(func(l *link) string { return number(l.Switch) })},
	{"starttme", false, ofOSR(func(l *link) string { return l.Start.String() })},
	{"servfeat", true, ofOSR(func(l *link) string { return number(l.ServiceFeature) })},
	{"opernumb", true, ofOSR(func(l *link) string { return bits(isup.OperatorNumber, l.Operator) })},
	{"entcode", true, ofOSR(func(l *link) string { return bits(isup.EntryCode, l.Operator) })},
	{"trblcode", true, ofOSR(func(l *link) string { return bits(isup.TroubleIndicator, l.Operator) })},
	{"callid", false, ofOSR(func(l *link) string { return l.PlatformCall })},
	{"billnumb", false, ofOSR(func(l *link) string { return l.Billed })},
	{"roomnumb", false, ofOSR(func(l *link) string { return l.Room })},
	{"guest", false, ofOSR(func(l *link) string { return l.Guest })},
	{"indic", true, ofOSR(func(l *link) string { return bits(isup.AdjustmentIndicator, l.Adjustment) })},
	{"adjtype", true, ofOSR(func(l *link) string { return bits(isup.AdjustmentType, l.Adjustment) })},
	{"adjentry", true, ofOSR(func(l *link) string { return bits(isup.AdjustmentEntry, l.Adjustment) })},
	{"adjamt", true, ofOSR(func(l *link) string { return bits(isup.AdjustmentAmount, l.Adjustment) })},
	{"adjtime", false, ofOSR(func(l *link) string {
		if len(l.Adjustment) == 0 {
			return ""
		}
		return fmt.Sprintf("%02d%02d", isup.AdjustmentHour.Of(l.Adjustment), isup.AdjustmentMinute.Of(l.Adjustment))
	})},
}

func isOSR(r *record) bool { return r.Link != nil && r.Link.OSR }

func ofCDR(value func(*link) string) func(*record) string { return ofKind(false, value) }

func ofOSR(value func(*link) string) func(*record) string { return ofKind(true, value) }

func ofKind(osr bool, value func(*link) string) func(*record) string {
	return func(r *record) string {
		if r.Link == nil || r.Link.OSR != osr {
			return ""
		}
		return value(r.Link)
	}
}

func bits(f isup.BitField, value []byte) string {
	if n, there := f.In(value); there {
		return number(n)
	}
	return ""
}
