package osnc

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/port"
)

// The automatic operator gives the commands of AUTOOPR as a position would. A call that it cannot serve
// goes to its queue's overflow.

// maxSteps ends a script that goes round for ever without floating the call.
const maxSteps = 256

func (s *session) isScripted() bool {
	script := s.call.Policy().Table("AUTOOPR")
	_, presented := script.Find(s.queue, "PRESENTED", "1")
	_, recalled := script.Find(s.queue, "RECALLED", "1")
	return presented || recalled
}

// script queues the steps for an event. The zero Row stands for an event that needs steps and has none.
func (s *session) script(event string) {
	script, count := s.call.Policy().Table("AUTOOPR"), len(s.steps)
	for step := 1; ; step++ {
		row, found := script.Find(s.queue, strings.ToUpper(event), strconv.Itoa(step))
		if !found {
			break
		}
		s.steps = append(s.steps, row)
	}
	if len(s.steps) == count && slices.Contains([]string{"presented", "recalled", "failed", "called_released"}, event) {
		s.steps = append(s.steps, rules.Row{})
	}
	s.scripted = append(s.scripted, s)
	s.automaticSteps.Request()
}

// takeAutomaticSteps takes those that are due.
func (s *Service) takeAutomaticSteps() {
	due := s.scripted
	s.scripted = nil
	for _, call := range due {
		for len(call.steps) > 0 && call.abandonQuery == nil {
			call.takeStep()
		}
	}
}

func (s *session) takeStep() {
	row := s.steps[0]
	s.steps = s.steps[1:]
	refusal := "AUTOOPR has no steps for this"
	if s.stepsTaken++; s.stepsTaken > maxSteps {
		s.end(isup.TemporaryFailure)
		return
	}
	if row.Table() != nil {
		s.call.Evaluator().Used(row)
		what, number := strings.ToLower(row.Get("what").Text), row.Get("number").Text
		c := port.Command{
			Verb: strings.ToLower(row.Get("command").Text), Party: what, Class: what, Purpose: what, Queue: what,
			Number: number, Seconds: int(row.Get("after").Duration() / time.Second),
		}
		err := s.obey(&c)
		if err == nil {
			return
		}
		refusal = err.Error()
	}
	s.note("the automatic operator gives up: " + refusal)
	s.leavePosition("")
	s.overflow()
}
