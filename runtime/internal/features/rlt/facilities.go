package rlt

import (
	"slices"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// What the acting switch does with a FAR.

const mostContext = 100 // octets

// facility is one kind of request. Unless do refuses, it gives the reply or sees to it later.
type facility struct {
	class std.RLTSCRNRequest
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
	update := facility{std.RLTSCRNRequestBilling, true, false, plain(func(*link) {})}
	facilities = map[byte]facility{
		isup.Bridge:          {std.RLTSCRNRequestBridge, true, true, (*link).consult},
		isup.Redirect:        {std.RLTSCRNRequestRedirect, true, true, (*link).consult},
		isup.RequestNumber:   {std.RLTSCRNRequestOGT, false, false, (*link).giveNumber},
		isup.StartBilling:    {std.RLTSCRNRequestBilling, true, true, plain((*link).startTiming)},
		isup.CancelBilling:   {std.RLTSCRNRequestBilling, true, true, plain((*link).cancelTiming)},
		isup.RestartBilling:  {std.RLTSCRNRequestBilling, true, false, plain((*link).restartTiming)},
		isup.BillingData:     update,
		isup.OSNCBillingData: update,
		isup.Reorigination:   {std.RLTSCRNRequestReorigination, true, true, (*link).setReorigination},
		isup.StoreContext:    {std.RLTSCRNRequestContext, false, false, (*link).storeContext},
		isup.FetchContext:    {std.RLTSCRNRequestContext, false, false, (*link).fetchContext},
	}
}

// act takes a request's parts in the order of Table 8-1. Those before a refusal stay in force.
func (l *link) act(r *request) {
	c := l.call
	f, known := facilities[r.facility()]
	if !known {
		l.refuse(r, std.RefusalUnknownFacility)
		return
	}
	c.Save()
	if f.bills {
		l.readBillingData(r)
	}
	if f.overrides && !l.chooseAnswer(isup.AnswerBilling.Of(r.information())) {
		l.refuse(r, std.RefusalBillingDetermined)
	} else if cause := std.RLTSCRN.Lookup(l.call, f.class, c.Trunk(r.from.Other()), c.Trunk(r.from), c.Facts.OLI).Cause(); cause != 0 {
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
		return std.RefusalNoNumber
	}
	number, _ := isup.ParseDigits(std.OGTSPKEY.Lookup(l.call, key.Number()).Cldno())
	if number.Len() == 0 {
		return std.RefusalVacant
	}
	l.accept(r, isup.GenericDigits, isup.GenericBCD(isup.OGTNumber, number))
	return ""
}

func (l *link) storeContext(r *request) refusal {
	block := r.Generic(isup.ContextBlock)
	if block == nil || len(block.Octets()) > mostContext || !l.take(contextBlock) {
		return std.RefusalNoRoom
	}
	l.context = slices.Clone(block)
	l.accept(r, 0, nil)
	return ""
}

func (l *link) fetchContext(r *request) refusal {
	if len(l.context) == 0 {
		return std.RefusalNoResource
	}
	l.accept(r, isup.GenericDigits, l.context)
	return ""
}
