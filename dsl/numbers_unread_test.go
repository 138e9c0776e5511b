package dsl

import (
	"strings"
	"testing"
)

func readBeside(name, cell string) (string, error) {
	return readNumbers("tn,lrn," + name + "\n6193300100,6197770000," + cell + "\n")
}

func TestAnUnreadCellThatCouldChangeItsRowIsRefused(t *testing.T) {
	const aRange, idle = "could be a range", "not known to mean active"
	for _, c := range []struct{ name, cell, want string }{
		{"range", "6193300100..6193300199", aRange},
		{"did range", "6193300100-6193300199", aRange},
		{"range", "0100-0199", aRange},
		{"range", "100", aRange},
		{"extra", "619-330-0200 to 619-330-0299", aRange},
		{"extra", "619-330-0100-0199", aRange},
		{"extra", "6193300100/99", aRange},
		{"extensions", "0100 thru 0199", aRange},
		{"lines", "100", "the row names 1"},
		{"No. of DIDs", "100", "the row names 1"},
		{"line count", "100", "the row names 1"},
		{"status", "Old", "could mean a deletion"},
		{"state", "Failed", "could mean a deletion"},
		{"SV Status", "Sending", idle},
		{"status", "0", idle},
		{"result", "error", idle},
	} {
		if got, err := readBeside(c.name, c.cell); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s under %s: %s, %v", c.cell, c.name, got, err)
		}
	}
	if got, err := readNumbers("tn,lrn,action,status\n6193300100,,delete,Failed\n"); err == nil {
		t.Errorf("a deletion that failed gave %s", got)
	}
}

func TestAnUnreadCellThatItsNameExplainsIsPassedOver(t *testing.T) {
	for name, cell := range map[string]string{
		"svid": "2147480001", "Version ID": "2147480001", "pon": "2024010501", "ts": "2024010514", "created_at": "2024010514",
		"rate center": "DEL", "city": "Drop", "state": "DE", "status": "Active", "port status": "In Service", "status date": "2024-01-05",
		"lines": "1", "range": "6193300100", "date range": "2024-01-05..2024-02-05", "zip": "92101-0100",
	} {
		if got, err := readBeside(name, cell); got != "6193300100>6197770000" || err != nil {
			t.Errorf("%s under %s: %s, %v", cell, name, got, err)
		}
	}
	if got, err := readNumbers("tn,lrn,action,status\n6193300100,,delete,Old\n"); got != "6193300100>" || err != nil {
		t.Error(got, err)
	}
}
