// Command generate writes the typed tables of package std from the schemas in rules/std. It runs in that package's folder.
package main

import (
	"log"
	"os"
	"path/filepath"
)

const (
	schemaFolder     = "../../../rules/std"
	generatedPattern = "*.cord.go"
)

func main() {
	err := run()
	if err != nil {
		log.Fatal(err)
	}
}

func run() error {
	files, err := generate(os.DirFS(schemaFolder))
	if err != nil {
		return err
	}
	previous, err := filepath.Glob(generatedPattern)
	if err != nil {
		return err
	}
	for _, name := range previous {
		err = os.Remove(name)
		if err != nil {
			return err
		}
	}
	for name, code := range files {
		err = os.WriteFile(name, code, 0o644)
		if err != nil {
			return err
		}
	}
	return nil
}
