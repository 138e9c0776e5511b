package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Call is what a policy knows of a call: the `call` of its expressions.
type Call struct {
	Called         string `expr:"called"`
	LRN            string `expr:"lrn"`
	Calling        string `expr:"calling"`
	Charge         string `expr:"charge"`
	Carrier        string `expr:"carrier"`
	JIP            string `expr:"jip"`
	Redirecting    string `expr:"redirecting"`
	OriginalCalled string `expr:"original_called"`
	Trunk          string `expr:"trunk"`
	OutTrunk       string `expr:"out_trunk"`
	Bearer         string `expr:"bearer"`
	Group          string `expr:"group"`

	Nature   int `expr:"nature"`
	Category int `expr:"category"`
	OLI      int `expr:"oli"` // NoOLI if the IAM had none
	Cause    int `expr:"cause"`
	Circuit  int `expr:"circuit"`
	Feature  int `expr:"feature"`

	Translated bool `expr:"translated"`
	Restricted bool `expr:"restricted"`
	Emergency  bool `expr:"emergency"`
}

// NoOLI stands for an absent originating line information.
const NoOLI = -1

// bearers names the information transfer capabilities.
var bearers = []string{"speech", "audio", "digital", "other"}

var weekdays = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// field describes one field of `call`. Those with a text or number accessor can be indexed.
type field struct {
	name   string
	text   func(*Call) *string
	number func(*Call) *int
	read   evaluation // of a field that has neither
	// values is the type of the literals that the field may be compared with, or set to.
	values   valueType
	settable bool
	clock    bool
}

var (
	anyDigits = digitsType(1, maxDigits)
	octet     = intType(0, 255)

	calledField   = &field{name: "called", text: func(c *Call) *string { return &c.Called }, values: anyDigits, settable: true}
	callingField  = &field{name: "calling", text: func(c *Call) *string { return &c.Calling }, values: anyDigits, settable: true}
	trunkField    = &field{name: "trunk", text: func(c *Call) *string { return &c.Trunk }, values: valueType{kind: trunkKind}}
	outTrunkField = &field{name: "out_trunk", text: func(c *Call) *string { return &c.OutTrunk }, values: valueType{kind: trunkKind}}
	bearerField   = &field{name: "bearer", text: func(c *Call) *string { return &c.Bearer }, values: enumType(bearers...)}
	natureField   = &field{name: "nature", number: func(c *Call) *int { return &c.Nature }, values: intType(0, 127), settable: true}
	oliField      = &field{name: "oli", number: func(c *Call) *int { return &c.OLI }, values: intType(NoOLI, 255), settable: true}
	groupField    = &field{name: "group", text: func(c *Call) *string { return &c.Group }, values: valueType{kind: nameKind}}
	circuitField  = &field{name: "circuit", number: func(c *Call) *int { return &c.Circuit }, values: intType(0, maxCIC)}
	featureField  = &field{name: "feature", number: func(c *Call) *int { return &c.Feature }, values: octet}
	causeField    = &field{name: "cause", number: func(c *Call) *int { return &c.Cause }, values: intType(0, 127)}
	dateField     = &field{name: "date", read: func(s *scope) datum { return datum{text: s.clock.Format(time.DateOnly)} }, values: valueType{kind: textKind}, clock: true}
)

var fields = []*field{
	calledField, callingField, trunkField, outTrunkField, bearerField, natureField, oliField, causeField, groupField, circuitField, featureField,
	{name: "lrn", text: func(c *Call) *string { return &c.LRN }, values: anyDigits},
	{name: "charge", text: func(c *Call) *string { return &c.Charge }, values: anyDigits, settable: true},
	{name: "carrier", text: func(c *Call) *string { return &c.Carrier }, values: digitsType(4, 4), settable: true},
	{name: "jip", text: func(c *Call) *string { return &c.JIP }, values: digitsType(6, 6), settable: true},
	{name: "redirecting", text: func(c *Call) *string { return &c.Redirecting }, values: anyDigits},
	{name: "original_called", text: func(c *Call) *string { return &c.OriginalCalled }, values: anyDigits},
	{name: "category", number: func(c *Call) *int { return &c.Category }, values: octet, settable: true},
	{name: "translated", read: func(s *scope) datum { return datum{truth: s.call.Translated} }, values: valueType{kind: boolKind}},
	{name: "restricted", read: func(s *scope) datum { return datum{truth: s.call.Restricted} }, values: valueType{kind: boolKind}},
	{name: "emergency", read: func(s *scope) datum { return datum{truth: s.call.Emergency} }, values: valueType{kind: boolKind}},
	{name: "hour", read: func(s *scope) datum { return wholeDatum(s.clock.Hour()) }, values: intType(0, 23), clock: true},
	{name: "minute", read: func(s *scope) datum { return wholeDatum(s.clock.Minute()) }, values: intType(0, 59), clock: true},
	{name: "weekday", read: func(s *scope) datum { return datum{text: weekdays[s.clock.Weekday()], isName: true} }, values: enumType(weekdays...), clock: true},
	dateField,
}

// evaluation reads the field for an expression.
func (f *field) evaluation() evaluation {
	isName := f.values.kind.isName()
	switch {
	case f.text != nil:
		return func(s *scope) datum { return datum{text: *f.text(s.call), isName: isName} }
	case f.number != nil:
		return func(s *scope) datum { return wholeDatum(*f.number(s.call)) }
	default:
		return f.read
	}
}

// canonical spells a value of the field as terms do.
func (f *field) canonical(text string) string {
	switch f.values.kind {
	case trunkKind, nameKind:
		return strings.ToUpper(text)
	case enumKind:
		return strings.ToLower(text)
	default:
		return text
	}
}

func fieldNamed(name string) *field {
	if i := slices.IndexFunc(fields, func(f *field) bool { return f.name == name }); i >= 0 {
		return fields[i]
	}
	return nil
}

func fieldNames(keep func(*field) bool) (names []string) {
	for _, f := range fields {
		if keep(f) {
			names = append(names, f.name)
		}
	}
	return names
}

func (f *field) indexable() bool { return f.text != nil || f.number != nil }

var octetTexts = func() (texts [256]string) {
	for n := range texts {
		texts[n] = strconv.Itoa(n)
	}
	return texts
}()

// key spells an indexable field's value. Only a high circuit's allocates.
func (f *field) key(c *Call) string {
	if f.text != nil {
		return f.canonical(*f.text(c))
	}
	switch n := *f.number(c); {
	case n == NoOLI:
		return "-1"
	case n >= 0 && n < len(octetTexts):
		return octetTexts[n]
	default:
		return strconv.Itoa(n)
	}
}

// assign stores a value that the field's parameter can carry. Empty digits remove the parameter.
func (f *field) assign(c *Call, value Value) error {
	switch {
	case f.number != nil && f.values.within(value.Int):
		*f.number(c) = value.Int
	case f.number != nil:
		return fmt.Errorf("%s must be %s, and cannot be %d", f.name, f.values.describeBounds(), value.Int)
	case value.Text == "" && f != calledField, isSignals(value.Text) && f.values.within(len(value.Text)):
		*f.text(c) = value.Text
	default:
		return fmt.Errorf("%s must be %s digits, and cannot be %.40q", f.name, f.values.describeBounds(), value.Text)
	}
	return nil
}
