package dissect

import (
	"cmp"
	"fmt"

	"github.com/cordboard/cordboard/codec/sccp"
)

// nameOf spells a code with its number.
func nameOf(names map[int]string, code int) string {
	return fmt.Sprintf("%s (%d)", cmp.Or(names[code], "unknown"), code)
}

var connectionOriented = map[sccp.Type]string{
	0x01: "CR", 0x02: "CC", 0x03: "CREF", 0x04: "RLSD", 0x05: "RLC", 0x06: "DT1", 0x07: "DT2", 0x08: "AK",
	0x0b: "ED", 0x0c: "EA", 0x0d: "RSR", 0x0e: "RSC", 0x0f: "ERR", 0x10: "IT",
}

// laterReturnCauses are those that a node never gives. From 0xf7 on, they are ANSI's.
var laterReturnCauses = map[uint8]string{
	0x0d: "segmentation not supported", 0x0e: "segmentation failure",
	0xf7: "message change failure", 0xf8: "invalid INS routing request", 0xf9: "invalid ISNI routing request",
	0xfa: "unauthorized message", 0xfb: "message incompatibility", 0xfc: "cannot perform ISNI constrained routing",
	0xfd: "redundant ISNI constrained routing", 0xfe: "unable to perform ISNI identification",
}

var ituAbortCauses = map[int]string{
	0: "unrecognized message type", 1: "unrecognized transaction ID", 2: "badly formatted transaction portion",
	3: "incorrect transaction portion", 4: "resource limitation",
}

var ansiAbortCauses = map[int]string{
	1: "unrecognized package type", 2: "incorrect transaction portion", 3: "badly structured transaction portion",
	4: "unassigned responding transaction ID", 5: "permission to release problem", 6: "resource unavailable",
	7: "unrecognized dialogue portion ID", 8: "badly structured dialogue portion", 9: "missing dialogue portion",
	10: "inconsistent dialogue portion",
}

// A Reject's problem has its kind in the high octet.
var ituProblems = map[int]string{
	0x000: "unrecognized component", 0x001: "mistyped component", 0x002: "badly structured component",
	0x100: "duplicate invoke ID", 0x101: "unrecognized operation", 0x102: "mistyped parameter", 0x103: "resource limitation",
	0x104: "initiating release", 0x105: "unrecognized linked ID", 0x106: "linked response unexpected", 0x107: "unexpected linked operation",
	0x200: "result: unrecognized invoke ID", 0x201: "result unexpected", 0x202: "result: mistyped parameter",
	0x300: "error: unrecognized invoke ID", 0x301: "error unexpected", 0x302: "unrecognized error", 0x303: "unexpected error",
	0x304: "error: mistyped parameter",
}

var ansiProblems = map[int]string{
	0x101: "unrecognized component type", 0x102: "incorrect component portion", 0x103: "badly structured component portion",
	0x104: "incorrect component coding",
	0x201: "duplicate invoke ID", 0x202: "unrecognized operation", 0x203: "incorrect parameter", 0x204: "unrecognized correlation ID",
	0x301: "result: unrecognized correlation ID", 0x302: "result unexpected", 0x303: "result: incorrect parameter",
	0x401: "error: unrecognized correlation ID", 0x402: "error unexpected", 0x403: "unrecognized error", 0x404: "unexpected error",
	0x405: "error: incorrect parameter",
	0x501: "unrecognized package type", 0x502: "incorrect transaction portion", 0x503: "badly structured transaction portion",
	0x504: "unassigned responding transaction ID", 0x505: "permission to release problem", 0x506: "resource unavailable",
}
