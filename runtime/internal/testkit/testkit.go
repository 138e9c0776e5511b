// Package testkit holds what the runtime's tests share.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// Patience is how long a test waits for what should happen at once. It only matters on a failure.
const Patience = 30 * time.Second

// Absent skips a test that lacks an outside tool or facility, unless CORDBOARD_REQUIRE lists it.
func Absent(t testing.TB, what string, reason error) {
	t.Helper()
	if slices.Contains(strings.Split(os.Getenv("CORDBOARD_REQUIRE"), ","), what) {
		t.Fatalf("%s is required: %v", what, reason)
	}
	t.Skipf("%s is not available: %v", what, reason)
}

// Tool returns the path of an outside program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Absent(t, name, err)
	}
	return path
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Write puts files, given as names and texts in turn, into a folder, and returns it.
func Write(t testing.TB, folder string, files ...string) string {
	t.Helper()
	for ; len(files) > 0; files = files[2:] {
		path := filepath.Join(folder, files[0])
		Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		Must(t, os.WriteFile(path, []byte(files[1]), 0o600))
	}
	return folder
}

// Eventually waits for a condition.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came about that %s", what)
		}
	}
}
