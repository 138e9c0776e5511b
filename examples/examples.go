// Package examples holds the example policies, for the commands that start from one.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed tandem starter
var files embed.FS

// Tandem returns the files of the tandem example.
func Tandem() fs.FS { return folder("tandem") }

// Starter returns the files that init writes.
func Starter() fs.FS { return folder("starter") }

func folder(name string) fs.FS {
	sub, _ := fs.Sub(files, name) // the name is valid
	return sub
}
