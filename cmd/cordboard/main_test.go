package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cordboard/cordboard/examples"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"cordboard": main}) }

func scriptParams() testscript.Params {
	return testscript.Params{
		Setup: func(env *testscript.Env) error {
			folder, err := filepath.Abs("../../examples")
			env.Setenv("EXAMPLES", folder)
			return errors.Join(err, os.CopyFS(env.WorkDir+"/tandem", examples.Tandem()))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "await": await, "signal": signalNode},
	}
}

func TestScripts(t *testing.T) {
	params := scriptParams()
	params.Dir = "testdata/script"
	testscript.Run(t, params)
}

// exits STATUS ARG... runs cordboard, and requires its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if failure, ok := errors.AsType[*exec.ExitError](ts.Exec("cordboard", args[1:]...)); ok {
		status = failure.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// await PATTERN FILE waits until the file matches.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if text, _ := os.ReadFile(ts.MkAbs(args[1])); regexp.MustCompile(args[0]).Match(text) {
			return
		}
	}
	ts.Fatalf("%s never matched:\n%s", args[0], ts.ReadFile(args[1]))
}

// signal HUP|TERM signals the first background command.
func signalNode(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(ts.BackgroundCmds()[0].Process.Signal(map[string]syscall.Signal{"HUP": syscall.SIGHUP, "TERM": syscall.SIGTERM}[args[0]]))
}
