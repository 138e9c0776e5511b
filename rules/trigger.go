package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// category is who a trigger is assigned to, in order of precedence (Q.1214 4.2.2.6).
type category uint8

const (
	profile category = iota // an access's service profile, which goes before its line
	subscribed
	group
	office
)

var categoryNames = []string{"profile", "subscribed", "group", "office"}

type triggerType struct {
	name       string
	at         Point
	categories []category // the first is the default
	needs      string     // a criterion
}

var (
	onlySubscribed = []category{subscribed, profile}
	anyCategory    = []category{subscribed, profile, group, office}
)

// triggerTypes stand in the order of Table 4-7.
var triggerTypes = []triggerType{
	{"origination_attempt_authorized", OriginationAttemptAuthorized, onlySubscribed, ""},
	{"off_hook_delay", CollectedInfo, onlySubscribed, ""},
	{"channel_setup_pri", CollectedInfo, []category{subscribed}, "circuits"},
	{"shared_interoffice_trunk", CollectedInfo, []category{subscribed}, ""},
	{"bri_feature_activation", AnalysedInfo, onlySubscribed, "feature"},
	{"public_feature_code", AnalysedInfo, onlySubscribed, "digits"},
	{"specific_feature_code", AnalysedInfo, onlySubscribed, "digits"},
	{"customized_dialling_plan", AnalysedInfo, []category{group}, "digits"},
	{"specific_digit_string", AnalysedInfo, []category{office}, "digits"},
	{"emergency_service", AnalysedInfo, []category{office}, "digits"},
	{"afr", RouteSelectFailure, []category{group}, ""},
	{"o_called_party_busy", OCalledPartyBusy, []category{subscribed, profile, office}, ""},
	{"o_no_answer", ONoAnswer, []category{subscribed, profile, office}, ""},
	{"o_answer", OAnswer, onlySubscribed, ""},
	{"o_mid_call", OMidCall, anyCategory, ""},
	{"o_disconnect", ODisconnect, onlySubscribed, ""},
	{"o_abandon", OAbandon, anyCategory, ""},
	{"term_attempt_authorized", TermAttemptAuthorized, onlySubscribed, ""},
	{"t_busy", TBusy, onlySubscribed, ""},
	{"t_no_answer", TNoAnswer, onlySubscribed, ""},
	{"t_answer", TAnswer, onlySubscribed, ""},
	{"t_mid_call", TMidCall, anyCategory, ""},
	{"t_disconnect", TDisconnect, onlySubscribed, ""},
	{"t_abandon", TAbandon, anyCategory, ""},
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
	e.terms = slices.Concat(s.criteria(at, e.rule), e.terms)
	digits := s.each("digits", routingType)
	timer, _ := s.typed("timer", durationType(time.Second, 10*time.Minute))
	e.rule.NoAnswerTimer = timer.Duration()
	e.rule.Query, e.rule.escapable = s.query(kind, assigned), kind.name == "off_hook_delay" || kind.name == "channel_setup_pri"
	if !s.finish() {
		return nil
	}
	s.checkTrigger(kind, assigned, e.rule)
	if kind.name != "emergency_service" && kind.needs == "digits" {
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
		first++ // whose needs are the most usual
	}
	return first + s.choice("type", names...)
}

// criteria reads all but the digit strings. Trunks and numbers mean the point's own half of the call.
func (s *settings) criteria(at Point, r *Rule) (terms []term) {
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
	numbers := s.each("numbers", anyDigits)
	r.owners = slices.Concat(trunks, numbers)
	var circuits []string
	for _, cic := range s.circuits("circuits") {
		circuits = append(circuits, strconv.Itoa(int(cic)))
	}
	for _, t := range []term{
		newTerm(trunk, false, trunks),
		newTerm(number, false, numbers),
		newTerm(groupField, false, s.each("groups", groupField.values)),
		newTerm(trunk, false, s.trunksOfClasses()),
		newTerm(circuitField, false, circuits),
		newTerm(featureField, false, s.each("feature", intType(1, 255))),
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

// trunksOfClasses reads the criterion of class of service, which TRKOPTS gives each group.
func (s *settings) trunksOfClasses() (trunks []string) {
	if s.trunksByClass == nil {
		s.trunksByClass = map[string][]string{}
		for row := range s.policy.Table(trunkOptions).Rows() {
			class := row.Get("cos").Text
			s.trunksByClass[class] = append(s.trunksByClass[class], row.Key())
		}
	}
	for _, class := range s.list("cos") {
		members := s.trunksByClass[class.Upper()]
		trunks = append(trunks, members...)
		if len(members) == 0 && !s.incomplete {
			s.Report(class.Pos, "reference", "no trunk group has this cos")
		}
	}
	return trunks
}

// checkTrigger applies the type's own description (4.2.2.6) and Table 4-6.
func (s *settings) checkTrigger(kind *triggerType, assigned category, r *Rule) {
	at, hasOwners := kind.at, slices.ContainsFunc([]string{"trunks", "numbers", "groups"}, s.has)
	noAnswer := at == ONoAnswer || at == TNoAnswer
	switch {
	case !slices.Contains(kind.categories, assigned):
		s.refuse("category", fmt.Sprintf("%s is not a category of %s; use %s", categoryNames[assigned], kind.name, categoryNames[kind.categories[0]]))
	case assigned != office && !hasOwners && !s.has("cos"):
		s.refuse("category", fmt.Sprintf("a %s trigger needs the trunks or numbers that it is assigned to", categoryNames[assigned]))
	case assigned == office && hasOwners:
		s.refuse("category", "an office trigger applies to every call, so it takes neither trunks nor numbers")
	case kind.needs != "" && !s.has(kind.needs):
		s.refuse(kind.needs, fmt.Sprintf("a %s trigger needs %s", kind.name, kind.needs))
	case noAnswer != s.has("timer"):
		s.refuse("timer", "a no-answer trigger needs a timer, and no other takes one")
	case r.NoAnswerTimer >= s.policy.Parameter("C7UPTMR", "T9").Duration():
		s.refuse("timer", "the timer must be shorter than T9, which ends the call")
	}
	for criterion, valid := range map[string]bool{
		"cause":    at.allows(hasCause),
		"feature":  at.allows(hasFeature),
		"circuits": !at.Terminating(),
		"groups":   !at.Terminating(),
		"digits":   at != OriginationAttemptAuthorized,
		"nature":   !at.allows(beforeAnalysis) && !at.Terminating(),
	} {
		if s.has(criterion) && !valid {
			s.refuse(criterion, fmt.Sprintf("%s is no criterion at %s", criterion, at))
		}
	}
}

func (s *settings) checkEmergency(digits []string) {
	if s.emergencyNumbers == nil {
		for row := range s.policy.Table("EMERGNUM").Rows() {
			s.emergencyNumbers = append(s.emergencyNumbers, row.Key())
		}
		slices.Sort(s.emergencyNumbers)
	}
	for _, d := range digits {
		first, _ := slices.BinarySearch(s.emergencyNumbers, d)
		for _, emergency := range s.emergencyNumbers[first:] {
			if !strings.HasPrefix(emergency, d) || s.Full() {
				break
			}
			s.Report(s.owner.Pos, "captures-emergency", fmt.Sprintf("digits %s would capture the emergency number %s; only an emergency_service trigger may", d, emergency))
		}
	}
}

func (c *compiler) checkTriggerTie(peers []entry) {
	c.overlappingPairs(peers, func(a, b *entry) {
		c.Report(b.rule.Pos, "trigger-tie", fmt.Sprintf("this trigger and %s, at %s, have the same precedence and can meet the same call; give one a priority",
			a.rule.Name, c.Where(a.rule.Pos)))
	})
}
