package rlt

import (
	"slices"
	"strconv"

	"github.com/cordboard/cordboard/codec/isup"
)

// What the acting switch does with a FAR.

const mostContext = 100 // octets

// facility is one kind of request. Unless do refuses, it gives the reply or sees to it later.
type facility struct {
	class string // in RLTSCRN
	// bills says that it may carry billing data, and overrides that it may choose the answer to time from.
	bills, overrides bool
	do               func(*link, *request) refusal
}

var facilities map[byte]facility

// A request can lead to another, so the table is filled at run time.
func init() {
	plain := func(act func(*link)) func(*link, *request) refusal {
		return func(l *link, r *request) refusal {
			act(l)
			l.accept(r, 0, nil)
			return ""
		}
	}
	update := facility{"BILLING", true, false, plain(func(*link) {})}
	facilities = map[byte]facility{
		isup.Bridge:          {"BRIDGE", true, true, (*link).consult},
		isup.Redirect:        {"REDIRECT", true, true, (*link).consult},
		isup.RequestNumber:   {"OGT", false, false, (*link).giveNumber},
		isup.StartBilling:    {"BILLING", true, true, plain((*link).startTiming)},
		isup.CancelBilling:   {"BILLING", true, true, plain((*link).cancelTiming)},
		isup.RestartBilling:  {"BILLING", true, false, plain((*link).restartTiming)},
		isup.BillingData:     update,
		isup.OSNCBillingData: update,
		isup.Reorigination:   {"REORIGINATION", true, true, (*link).setReorigination},
		isup.StoreContext:    {"CONTEXT", false, false, (*link).storeContext},
		isup.FetchContext:    {"CONTEXT", false, false, (*link).fetchContext},
	}
}

// act takes a request's parts in the order of Table 8-1. Those before a refusal stay in force.
func (l *link) act(r *request) {
	c := l.call
	f, known := facilities[r.facility()]
	if !known {
		l.refuse(r, "UNKNOWN_FACILITY")
		return
	}
	if c.Save(); f.bills {
		l.readBillingData(r)
	}
	if f.overrides && !l.chooseAnswer(isup.AnswerBilling.Of(r.information())) {
		l.refuse(r, "BILLING_DETERMINED")
	} else if cause := l.call.Lookup("RLTSCRN", f.class, c.Trunk(r.from.Other()), c.Trunk(r.from), strconv.Itoa(c.Facts.OLI)).Get("cause").Int; cause != 0 {
		l.reject(r, cause)
	} else if why := f.do(l, r); why != "" {
		l.refuse(r, why)
	}
}

func (r *request) information() []byte {
	value, _ := r.Find(isup.OperatorInformation)
	return value
}

func (l *link) giveNumber(r *request) refusal {
	key := r.Generic(isup.OGTKey)
	if key == nil {
		return "NO_NUMBER"
	}
	number, _ := isup.ParseDigits(l.call.Lookup("OGTSPKEY", strconv.Itoa(key.Number())).Get("cldno").Text)
	if number.Len() == 0 {
		return "VACANT"
	}
	l.accept(r, isup.GenericDigits, isup.GenericBCD(isup.OGTNumber, number))
	return ""
}

func (l *link) storeContext(r *request) refusal {
	block := r.Generic(isup.ContextBlock)
	if block == nil || len(block.Octets()) > mostContext || !l.take(contextBlock) {
		return "NO_ROOM"
	}
	l.context = slices.Clone(block)
	l.accept(r, 0, nil)
	return ""
}

func (l *link) fetchContext(r *request) refusal {
	if len(l.context) == 0 {
		return "NO_RESOURCE"
	}
	l.accept(r, isup.GenericDigits, l.context)
	return ""
}
