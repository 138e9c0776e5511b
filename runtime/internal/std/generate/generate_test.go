package main

import (
	"bytes"
	"io/fs"
	"os"
	"path"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/cordboard/cordboard/rules"
)

var (
	schemas   = os.DirFS(path.Join("..", schemaFolder))
	generated = os.DirFS("..")
)

func TestTheGeneratedFilesAreFresh(t *testing.T) {
	const remedy = "run `go generate ./runtime/internal/std`"
	want, err := generate(schemas)
	if err != nil || len(want) == 0 {
		t.Fatalf("%d files were generated: %v", len(want), err)
	}
	for name, code := range want {
		have, _ := fs.ReadFile(generated, name)
		if !bytes.Equal(have, code) {
			t.Errorf("%s is stale; %s", name, remedy)
		}
	}
	present, _ := fs.Glob(generated, generatedPattern)
	for _, name := range present {
		if want[name] == nil {
			t.Errorf("%s has no source; %s", name, remedy)
		}
	}
}

// The accessors read cells by position, so the generator must number the columns as the compiler does.
func TestColumnsAreWhereTheCompilerPutsThem(t *testing.T) {
	policy, err := rules.Compile(fstest.MapFS{"office.cord": {Data: []byte("office TEST { point_code 1-1-1  listen tcp://127.0.0.1:2905 }")}})
	if err != nil {
		t.Fatal(err)
	}
	names, _ := fs.Glob(schemas, "*.cord")
	for _, name := range names {
		declarations, err := parse(schemas, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range declarations {
			schema := d.Schema
			if schema == nil {
				continue
			}
			var have []string
			for _, c := range tableOf(schema).columns {
				have = append(have, c.name)
			}
			want := policy.Table(schema.Name.Text).ColumnNames()
			if !slices.Equal(have, want) {
				t.Errorf("%s has the columns %v, and the generator sees %v", schema.Name.Text, want, have)
			}
		}
	}
}
