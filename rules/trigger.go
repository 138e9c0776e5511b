package rules

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// category is who a trigger is assigned to, in order of precedence (Q.1214 4.2.2.6).
type category uint8

const (
	subscribed category = iota
	group
	office
)

var categoryNames = []string{"subscribed", "group", "office"}

type triggerType struct {
	name       string
	at         Point
	categories []category // the first is the default
	digits     bool       // it must name digit strings
}

var onlySubscribed = []category{subscribed}

// triggerTypes stand in the order of Table 4-7.
var triggerTypes = []triggerType{
	{"origination_attempt_authorized", OriginationAttemptAuthorized, onlySubscribed, false},
	{"off_hook_delay", CollectedInfo, onlySubscribed, false},
	{"shared_interoffice_trunk", CollectedInfo, onlySubscribed, false},
	{"public_feature_code", AnalysedInfo, onlySubscribed, true},
	{"specific_feature_code", AnalysedInfo, onlySubscribed, true},
	{"customized_dialling_plan", AnalysedInfo, []category{group}, true},
	{"specific_digit_string", AnalysedInfo, []category{office}, true},
	{"emergency_service", AnalysedInfo, []category{office}, true},
	{"afr", RouteSelectFailure, []category{group}, false},
	{"o_called_party_busy", OCalledPartyBusy, []category{subscribed, office}, false},
	{"o_no_answer", ONoAnswer, []category{subscribed, office}, false},
	{"o_answer", OAnswer, onlySubscribed, false},
	{"o_disconnect", ODisconnect, onlySubscribed, false},
	{"o_abandon", OAbandon, []category{subscribed, group, office}, false},
	{"term_attempt_authorized", TermAttemptAuthorized, onlySubscribed, false},
	{"t_busy", TBusy, onlySubscribed, false},
	{"t_no_answer", TNoAnswer, onlySubscribed, false},
	{"t_answer", TAnswer, onlySubscribed, false},
	{"t_disconnect", TDisconnect, onlySubscribed, false},
	{"t_abandon", TAbandon, []category{subscribed, group, office}, false},
}

// triggerEntries reads a trigger's criteria, and returns its entries: one for each length of digit
// string, because the longest match goes first.
func (c *compiler) triggerEntries(s *settings, e entry, at Point) []entry {
	rank := s.triggerType(at)
	kind := &triggerTypes[rank]
	assigned := kind.categories[0]
	if cell, given := s.typed("category", enumType(categoryNames...)); given {
		assigned = category(cell.Int)
	}
	e.precedence[0], e.precedence[1] = int(assigned), rank
	e.terms = slices.Concat(s.criteria(at), e.terms)
	digits := s.each("digits", anyDigits)
	timer, _ := s.typed("timer", durationType(time.Second, 10*time.Minute))
	e.rule.NoAnswerTimer = timer.Duration()
	if !s.finish() {
		return nil
	}
	s.checkTrigger(kind, assigned, e.rule)
	if kind.name != "emergency_service" && kind.digits {
		s.checkEmergency(digits)
	}
	if len(digits) == 0 {
		return []entry{e}
	}
	var entries []entry
	for length := range maxDigits + 1 {
		same := slices.DeleteFunc(slices.Clone(digits), func(d string) bool { return len(d) != length })
		if len(same) > 0 {
			e.precedence[2] = -length
			entries = append(entries, entry{e.rule, append(slices.Clip(e.terms), newTerm(calledField, true, same)), e.precedence})
		}
	}
	return entries
}

// triggerType returns the type's rank. It may be left out where a point has only one.
func (s *settings) triggerType(at Point) int {
	first := slices.IndexFunc(triggerTypes, func(t triggerType) bool { return t.at == at })
	var names []string
	for _, t := range triggerTypes {
		if t.at == at {
			names = append(names, t.name)
		}
	}
	if len(names) > 1 && !s.has("type") {
		s.refuse("type", fmt.Sprintf("a trigger at %s needs a type: %s", at, strings.Join(names, ", ")))
	}
	return first + s.choice("type", names...)
}

// criteria reads all but the digit strings. Trunks and numbers mean the point's own half of the call.
func (s *settings) criteria(at Point) (terms []term) {
	trunk, number := trunkField, callingField
	if at.Terminating() {
		trunk, number = outTrunkField, calledField
	}
	var trunks []string
	for _, name := range s.list("trunks") {
		if t := s.trunk(name); t != nil {
			trunks = append(trunks, t.Name)
		}
	}
	for _, t := range []term{
		newTerm(trunk, false, trunks),
		newTerm(number, false, s.each("numbers", anyDigits)),
		newTerm(callingField, true, s.each("calling", anyDigits)),
		newTerm(natureField, false, s.each("nature", natureField.values)),
		newTerm(bearerField, false, s.each("bearer", bearerField.values)),
		newTerm(oliField, false, s.each("oli", octet)),
		newTerm(causeField, false, s.each("cause", causeField.values)),
	} {
		if len(t.keys) > 0 {
			terms = append(terms, t)
		}
	}
	return terms
}

// checkTrigger applies the type's own description (4.2.2.6) and Table 4-6.
func (s *settings) checkTrigger(kind *triggerType, assigned category, r *Rule) {
	at, hasOwners := kind.at, s.has("trunks") || s.has("numbers")
	noAnswer := at == ONoAnswer || at == TNoAnswer
	switch {
	case !slices.Contains(kind.categories, assigned):
		s.refuse("category", fmt.Sprintf("%s is not a category of %s; use %s", categoryNames[assigned], kind.name, categoryNames[kind.categories[0]]))
	case assigned != office && !hasOwners:
		s.refuse("category", fmt.Sprintf("a %s trigger needs the trunks or numbers that it is assigned to", categoryNames[assigned]))
	case assigned == office && hasOwners:
		s.refuse("category", "an office trigger applies to every call, so it takes neither trunks nor numbers")
	case kind.digits && !s.has("digits"):
		s.refuse("digits", fmt.Sprintf("a %s trigger needs digits", kind.name))
	case noAnswer != s.has("timer"):
		s.refuse("timer", "a no-answer trigger needs a timer, and no other takes one")
	case r.NoAnswerTimer >= s.policy.Parameter("C7UPTMR", "T9").Duration():
		s.refuse("timer", "the timer must be shorter than T9, which ends the call")
	}
	for criterion, valid := range map[string]bool{
		"cause":  at.allows(hasCause),
		"digits": at != OriginationAttemptAuthorized,
		"nature": !at.allows(beforeAnalysis) && !at.Terminating(),
	} {
		if s.has(criterion) && !valid {
			s.refuse(criterion, fmt.Sprintf("%s is no criterion at %s", criterion, at))
		}
	}
}

func (s *settings) checkEmergency(digits []string) {
	numbers := s.policy.Table("EMERGNUM")
	for i := range numbers.Len() {
		emergency := numbers.Row(i).Key()
		for _, d := range digits {
			if strings.HasPrefix(emergency, d) {
				s.Report(s.owner.Pos, "captures-emergency", fmt.Sprintf("digits %s would capture the emergency number %s; only an emergency_service trigger may", d, emergency))
			}
		}
	}
}

func (c *compiler) checkTriggerTie(peers []entry) {
	c.overlappingPairs(peers, func(a, b *entry) {
		c.Report(b.rule.Pos, "trigger-tie", fmt.Sprintf("this trigger and %s, at %s, have the same precedence and can meet the same call; give one a priority",
			a.rule.Name, c.Where(a.rule.Pos)))
	})
}
