package isup

const (
	transmissionMedium Code = 0x02
	subsequentNumber   Code = 0x05
)

// ituFormats are those of Q.763, which has most of ANSI's.
var ituFormats = func() [256]format {
	f := formats
	f[IAM].fixed = []Code{NatureOfConnection, ForwardCallIndicators, CallingPartyCategory, transmissionMedium}
	f[IAM].variable = []Code{CalledPartyNumber}
	f[RLC].optional = true
	f[0x02] = format{name: "SAM", variable: []Code{subsequentNumber}, optional: true}
	f[0x07] = format{name: "CON", fixed: []Code{BackwardCallIndicators}, optional: true}
	f[0x2d] = format{name: "USR", variable: []Code{UserToUser}, optional: true}
	f[0x30] = format{name: "OLM"}
	for t, name := range map[Type]string{0x32: "NRM", 0x34: "UPT", 0x35: "UPA", 0x36: "IDR", 0x37: "IRS", 0x38: "SGM", 0x40: "LOP", 0x41: "APM", 0x42: "PRI", 0x43: "SDN"} {
		f[t] = format{name: name, optional: true}
	}
	for _, ansiOnly := range []Type{CRA, CRM, CVR, CVT, EXM} {
		f[ansiOnly] = format{}
	}
	return f
}()
