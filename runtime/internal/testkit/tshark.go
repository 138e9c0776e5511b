package testkit

import (
	"os/exec"
	"strings"
	"testing"
)

// Tshark reads a capture as ANSI, and returns a line of blank-separated fields for each frame that
// passes the filter.
func Tshark(t testing.TB, capture, filter string, fields ...string) []string {
	t.Helper()
	args := []string{"-r", capture, "-o", "mtp3.standard:ANSI", "-Y", filter, "-T", "fields", "-E", "separator=/s"}
	for _, ssn := range []string{"0", "132-135", "241", "247-248"} {
		args = append(args, "-d", "sccp.ssn=="+ssn+",tcap")
	}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	output, err := exec.Command(Tool(t, "tshark"), args...).Output()
	Must(t, err)
	var lines []string
	for line := range strings.Lines(string(output)) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}
