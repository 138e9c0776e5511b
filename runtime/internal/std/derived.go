package std

import "github.com/cordboard/cordboard/rules"

// What the rules package works out from the standard tables, with the types of this one.

// SoftwareOption is an order code of table SOC.
type SoftwareOption string

// The software options that change what a call does.
const (
	OSEA0005 SoftwareOption = "OSEA0005"
	OSEA0010 SoftwareOption = "OSEA0010"
	OSEA0012 SoftwareOption = "OSEA0012"
	OSEA0013 SoftwareOption = "OSEA0013"
	OSEA0102 SoftwareOption = "OSEA0102"
	OSEA0103 SoftwareOption = "OSEA0103"
	URLT0001 SoftwareOption = "URLT0001"
	URLT0002 SoftwareOption = "URLT0002"
	URLT0003 SoftwareOption = "URLT0003"
)

// Enabled reports whether the option is ON.
func (o SoftwareOption) Enabled(p *rules.Policy) bool { return p.Enabled(string(o)) }

// Options returns a trunk group's row of TRKOPTS. A route set has none.
func Options(p *rules.Policy, trunk string) TRKOPTSRow { return TRKOPTSRow{row{p.Options(trunk)}} }

// TypeOf returns a trunk group's type, as the decision tables match it.
func TypeOf(t *rules.Trunk) TrunkType { return TrunkType(t.Type) }

// DialCode returns the longest row of DIALCODE that a number begins with.
func DialCode(p *rules.Policy, number string) DIALCODERow {
	return DIALCODERow{row{p.DialCode(number)}}
}

// Cause returns the cause that RLTCAUSE gives a refusal.
func (r Refusal) Cause(p *rules.Policy) int { return p.Parameter("RLTCAUSE", string(r)).Int }

// AnsweredBy says which database answers the queries of a translation type, even if its row names none.
func (r C7GTTYPERow) AnsweredBy(p *rules.Policy) C7GTTYPEDatabase {
	return C7GTTYPEDatabase(p.Database(r.Row))
}
