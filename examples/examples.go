// Package examples holds the example policies, for the commands that start from one.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed tandem
var files embed.FS

// Tandem returns the files of the tandem example.
func Tandem() fs.FS {
	tandem, _ := fs.Sub(files, "tandem") // the name is valid
	return tandem
}
