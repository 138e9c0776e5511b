package osnc

import (
	"strconv"
	"strings"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/port/positionport"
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
func (s *session) script(e positionport.Event) {
	event := strings.ToUpper(positionport.Name(e))
	script, count := s.call.Policy().Table("AUTOOPR"), len(s.steps)
	for step := 1; ; step++ {
		row, found := script.Find(s.queue, event, strconv.Itoa(step))
		if !found {
			break
		}
		s.steps = append(s.steps, row)
	}
	if len(s.steps) == count && needsSteps(e) {
		s.steps = append(s.steps, rules.Row{})
	}
	s.scripted = append(s.scripted, s)
	s.automaticSteps.Request()
}

// needsSteps reports whether an event would leave the call waiting for ever if nothing were done about it.
func needsSteps(e positionport.Event) bool {
	switch e.(type) {
	case positionport.Presented, positionport.Recalled, positionport.Failed, positionport.CalledReleased:
		return true
	}
	return false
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
		err := s.obey(commandOf(row))
		if err == nil {
			return
		}
		refusal = err.Error()
	}
	s.note("the automatic operator gives up: " + refusal)
	s.leavePosition("")
	s.overflow()
}

func commandOf(step rules.Row) positionport.Command {
	verb := strings.ToLower(step.Get("command").Text)
	what := strings.ToLower(step.Get("what").Text)
	after := step.Get("after").Duration()
	return positionport.DecodeStep(verb, what, step.Get("number").Text, int(after/time.Second))
}
