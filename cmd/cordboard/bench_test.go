package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cordboard/cordboard/runtime/admin"
)

func TestBench(t *testing.T) {
	params := scriptParams()
	params.Dir = filepath.Join("testdata", "bench")
	// listening DATA sets $M3UA to the address of the node on that folder.
	params.Cmds["listening"] = func(ts *testscript.TestScript, _ bool, args []string) {
		client, err := admin.Find(ts.MkAbs(args[0]))
		ts.Check(err)
		status, err := client.Status()
		ts.Check(err)
		ts.Setenv("M3UA", status.Listening[0])
	}
	testscript.Run(t, params)
}
