package rules

import (
	"fmt"
	"slices"

	"github.com/cordboard/cordboard/dsl"
)

// settings reads a block's settings by name. What was never asked for is reported by finish.
type settings struct {
	*compiler
	owner dsl.Value
	what  string
	given []dsl.Setting
	known []string
}

func (c *compiler) settings(what string, owner dsl.Word, given []dsl.Setting) *settings {
	return &settings{compiler: c, owner: owner.Value, what: what, given: given}
}

// list returns the values of a setting, written with or without brackets.
func (s *settings) list(name string) []dsl.Value {
	s.known = append(s.known, name)
	var values []dsl.Value
	for _, setting := range s.given {
		if !setting.Name.Is(name) {
			continue
		}
		if len(values) > 0 {
			s.duplicate(setting.Name.Value, "setting", values[0].Pos)
			continue
		}
		for _, v := range setting.Values {
			if v.Form == dsl.Listed {
				values = append(values, slices.Concat(v.Items()...)...)
			} else {
				values = append(values, v)
			}
		}
	}
	return values
}

// one returns the value of a setting that takes only one.
func (s *settings) one(name string) (dsl.Value, bool) {
	values := s.list(name)
	if len(values) == 0 {
		return dsl.Value{}, false
	}
	if len(values) > 1 {
		s.Report(values[1].Pos, "setting", name+" takes one value")
	}
	return values[0], true
}

// typed returns a setting's value, if it is given and sound.
func (s *settings) typed(name string, t valueType) (Cell, bool) {
	v, given := s.one(name)
	if !given {
		return Cell{}, false
	}
	return s.value(v, &t, name)
}

// choice returns the position of a setting's value among the choices. The first is the default.
func (s *settings) choice(name string, choices ...string) int {
	cell, _ := s.typed(name, enumType(choices...))
	return cell.Int
}

// each returns the sound values of a setting, in canonical spelling. A range of digits gives its members.
func (s *settings) each(name string, t valueType) []string {
	var texts []string
	members := 0
	for _, v := range s.list(name) {
		switch r, isRange := s.digitRange(v, &t, name); {
		case !isRange:
			if cell, ok := s.value(v, &t, name); ok {
				texts = append(texts, cell.Text)
			}
		case r.first == "":
		case members+r.size() > maxRangesInSetting:
			s.Report(v.Pos, "limit", fmt.Sprintf("the ranges of a setting have at most %d members; use shorter prefixes, or a table", maxRangesInSetting))
		case name == "digits" && s.refuseEmergencyIn(r, v):
		default:
			members += r.size()
			texts = slices.AppendSeq(texts, r.members())
		}
	}
	return texts
}

func (s *settings) has(name string) bool {
	return slices.ContainsFunc(s.given, func(setting dsl.Setting) bool { return setting.Name.Is(name) })
}

// refuse reports a fault at a setting, or at the block's name if the setting is not given.
func (s *settings) refuse(name, message string) {
	at := s.owner.Pos
	if i := slices.IndexFunc(s.given, func(setting dsl.Setting) bool { return setting.Name.Is(name) }); i >= 0 {
		at = s.given[i].Name.Pos
	}
	s.Report(at, "setting", message)
}

// finish reports unknown settings or, failing those, missing ones. It returns whether there were none.
func (s *settings) finish(required ...string) bool {
	sound := true
	for _, setting := range s.given {
		if !slices.Contains(s.known, setting.Name.Lower()) {
			s.Unknown(setting.Name.Value, s.what+" setting", s.known)
			sound = false
		}
	}
	missing := slices.DeleteFunc(required, s.has)
	if sound && len(missing) > 0 {
		s.refuse(missing[0], fmt.Sprintf("%s %s needs the setting %s", s.what, s.owner.Text, missing[0]))
	}
	return sound && len(missing) == 0
}
