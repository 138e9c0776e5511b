// Package vectors gives the codecs' tests their outside data, which is not part of the repository.
package vectors

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns a file in the folder that CORDBOARD_CAPTURES names, or skips the test.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("CORDBOARD_CAPTURES")
	if folder == "" {
		t.Skip("CORDBOARD_CAPTURES does not name the folder of third-party captures")
	}
	return filepath.Join(folder, name)
}

// Vector is one line of a .hex file: frame, layer, label and octets.
type Vector struct {
	Label  string
	Octets []byte
}

// Load reads a .hex file.
func Load(t testing.TB, name string) (all []Vector) {
	t.Helper()
	text, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) == 4 {
			all = append(all, Vector{words[2], Hex(t, words[3])})
		}
	}
	if len(all) == 0 {
		t.Fatalf("%s holds no vectors", name)
	}
	return all
}

// Hex decodes hexadecimal with blanks in it.
func Hex(t testing.TB, text string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		t.Fatal(err)
	}
	return octets
}
