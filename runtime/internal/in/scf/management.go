package scf

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/cordboard/cordboard/codec/inap"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/engine"
	"github.com/cordboard/cordboard/runtime/internal/in/relation"
	"github.com/cordboard/cordboard/runtime/internal/in/tariff"
	"github.com/cordboard/cordboard/store"
)

// The blocks that act on a switch, and not on one call.

// open gives the instance a dialogue, if it has none that it can speak on.
func (i *instance) open(first inap.Operation) (err error) {
	if d := i.dialogue; d.Open() && (d.Established() || d.HasOutgoing()) {
		return nil
	} else if d.Open() {
		d.Forget()
	}
	i.dialogue, err = i.layer.Begin(i.pin.Policy(), i.service.Switch, first, i)
	return err
}

// tell sends an operation that needs no answer: in the call's dialogue, or else in one of its own.
func (i *instance) tell(op inap.Operation, a inap.Argument) error {
	if !i.task && !i.dialogue.Open() {
		return errors.New("the dialogue with the switch is over")
	}
	if !i.task {
		i.dialogue.Invoke(op, a)
		return nil
	}
	d, err := i.layer.Begin(i.pin.Policy(), i.service.Switch, op, nil)
	if err == nil {
		d.Invoke(op, a)
		d.End()
	}
	return err
}

func optional(a *rules.Arguments, c rules.Clause) inap.Optional[int] {
	return inap.Optional[int]{Value: a.Get(c).Int, Set: a.Has(c)}
}

func treatmentOf(a *rules.Arguments) inap.Treatment {
	return inap.Treatment{Announcement: announcementOf(a, "play"), Cause: optional(a, "cause")}
}

func (i *instance) gap(_ *rules.Instruction, a *rules.Arguments) (int, error) {
	return 0, i.tell(inap.CallGap, &inap.Gap{
		Criteria: inap.Criteria{Called: inap.National(a.Get(rules.Subject).Text)}, Control: inap.Of(inap.Manual), Treatment: treatmentOf(a),
		Lasts: inap.Of(wholeSeconds(a.Get("for"))), Interval: inap.Of(int(a.Get("every").Duration() / time.Millisecond)),
	})
}

const maxTallies = 4096

// tally says where the counts of a filter go.
type tally struct {
	table, column string
	ends          engine.Instant
}

func (t *tally) Fields(f *store.Fields) {
	store.Text(f, &t.table)
	store.Text(f, &t.column)
	store.Number(f, &t.ends)
}

func (*tally) Restored() {}

func (i *instance) filter(in *rules.Instruction, a *rules.Arguments) (int, error) {
	number := a.Get(rules.Subject).Text
	if in.Table != nil {
		if i.tallies[number] == nil && len(i.tallies) == maxTallies {
			return 0, fmt.Errorf("%d filters are being counted already", maxTallies)
		}
		i.tallies[number] = &tally{in.Table.Name, in.Table.ColumnNames()[in.Columns[0]], i.sw.Now().Add(a.Get("for").Duration())}
		i.sw.Save(store.TallyRecord, number, i.tallies[number])
	}
	return 0, i.tell(inap.ActivateServiceFiltering, &inap.Filtering{
		Criteria: inap.Criteria{Called: inap.National(number)}, Treatment: treatmentOf(a), Charging: tariff.Data{Service: i.service.Name, Cents: a.Get("cents").Int}.Octets(),
		Counters: inap.Of(max(1, a.Get("numbers").Int)), Every: optional(a, "every"), Lasts: inap.Of(wholeSeconds(a.Get("for"))),
	})
}

// tally adds a filter's counts to their entries.
func (f *Function) tally(report *inap.FilteringReport) {
	first := report.Called.Value.Digits.String()
	t, tens := f.tallies[first], max(0, len(first)-2)
	units, _ := strconv.Atoi(first[tens:])
	for _, counter := range report.Counters {
		number := fmt.Sprintf("%s%0*d", first[:tens], len(first)-tens, units+counter.ID.Value)
		switch {
		case counter.Count.Value == 0:
		case t != nil && f.sw.Policy().Table(t.table) != nil && f.sw.Policy().Table(t.table).IsData():
			f.store(f.sw.Policy().Table(t.table), []string{number}, alter(t.column, counter.Count.Value))
		default:
			f.sw.Log("SCF104", "Calls were filtered", "number", number, "count", strconv.Itoa(counter.Count.Value))
		}
	}
	if t != nil && report.Last.Value == 1 && t.ends <= f.sw.Now().Add(time.Second) { // else a new filter has replaced the one that ended
		delete(f.tallies, first)
		f.sw.Save(store.TallyRecord, first, nil)
	}
}

// watchCorrelation tells the reports of a watch from that of a status.
const watchCorrelation = "1"

func (i *instance) status(in *rules.Instruction, a *rules.Arguments) (int, error) {
	op, request := inap.RequestCurrentStatusReport, &inap.Status{Resource: inap.Resource{Line: inap.Signals(a.Get("line").Text)}}
	if a.Has("member") {
		request.Resource.Member = inap.Of(a.Get("group").Int*relation.Members + a.Get("member").Int)
	} else {
		request.Resource.TrunkGroup = optional(a, "group")
	}
	if a.Has("for") {
		op, request.Lasts, request.State = inap.RequestFirstStatusMatchReport, inap.Of(wholeSeconds(a.Get("for"))), inap.Of(inap.Idle)
	}
	if in.Block == rules.BlockWatch {
		op, request.Correlation = inap.RequestEveryStatusChangeReport, inap.Signals(watchCorrelation)
	}
	if err := i.open(op); err != nil && in.Block == rules.BlockWatch {
		return 0, err
	} else if err != nil {
		return len(in.Next) - 1, nil //nolint:nilerr // it is an outcome
	}
	i.armNew()
	patience := i.sw.Now().Add(a.Get("for").Duration() + i.parameter("TSSF").Duration()/2)
	if i.invoke = i.dialogue.Invoke(op, request); in.Block == rules.BlockWatch {
		i.watchedUntil = patience
		return 0, nil
	}
	if i.deadline = patience; a.Has("for") {
		i.keepWaiting()
	}
	return waits, nil
}
