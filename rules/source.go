package rules

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/cordboard/cordboard/dsl"
)

// maxPolicySize is the most text that a policy's files may hold together.
const maxPolicySize = 1 << 30

//go:embed std/*.cord
var standard embed.FS

// Load compiles the policy in a folder. If the policy is at fault, the error is a dsl.Diagnostics
// whose file names begin with the folder.
func Load(folder string) (*Policy, error) {
	switch info, err := os.Stat(folder); {
	case err != nil:
		return nil, fmt.Errorf("cannot read the policy folder %s: %w", folder, reason(err))
	case !info.IsDir():
		return nil, fmt.Errorf("%s is a file; a policy is the folder that holds its .cord files", folder)
	}
	policy, err := Compile(os.DirFS(folder))
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		for i := range faults {
			faults[i].File = filepath.Join(folder, faults[i].File)
		}
	}
	return policy, err
}

// Compile compiles the .cord files at the root of fsys, apart from the tests.
func Compile(fsys fs.FS) (*Policy, error) {
	entries, err := fs.ReadDir(fsys, ".")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return compile(names, func(name string) (*dsl.File, error) { return ReadFile(fsys, name) })
}

// CompileFiles compiles a policy again from its Source.
func CompileFiles(files dsl.Files) (*Policy, error) {
	return compile(sortedKeys(files), func(name string) (*dsl.File, error) {
		if file := files[name]; file != nil {
			return file, nil
		}
		return nil, fs.ErrNotExist
	})
}

// ReadFile reads one file of a policy.
func ReadFile(fsys fs.FS, name string) (*dsl.File, error) {
	if !fs.ValidPath(name) {
		return nil, errors.New("it is outside the policy's folder")
	}
	// Opening a pipe or a device could block a reload for ever.
	if info, err := fs.Stat(fsys, name); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	f, err := fsys.Open(name)
	if err != nil {
		return nil, reason(err)
	}
	defer f.Close()
	return dsl.ReadFile(name, f)
}

// reason drops the operation and path that an error repeats.
func reason(err error) error {
	if wrapped, ok := errors.AsType[*fs.PathError](err); ok {
		return wrapped.Err
	}
	return err
}

// IsCordFile reports whether a file of a folder is policy text. It passes over hidden files, which editors leave behind.
func IsCordFile(name string) bool {
	return strings.EqualFold(path.Ext(name), ".cord") && name[0] != '.' && !strings.Contains(name, "/")
}

// IsTestFile reports whether a file of a policy's folder holds its tests.
func IsTestFile(name string) bool {
	return IsCordFile(name) && strings.HasSuffix(strings.ToLower(name), "_test.cord")
}

// open reads one of the carrier's files, and blames any failure on a place.
func (c *compiler) open(name string, blame dsl.Pos) *dsl.File {
	if file := c.policy.source[name]; file != nil {
		return file
	}
	file, err := c.read(name)
	if err == nil {
		c.size += len(file.Text)
		if c.size > maxPolicySize {
			err = fmt.Errorf("the policy is larger than %d MiB", maxPolicySize>>20)
		}
	}
	if err != nil {
		c.Report(blame, "file", fmt.Sprintf("cannot read %s: %v", name, err))
		return nil
	}
	c.policy.source[name], c.Files[name] = file, file
	return file
}

func (c *compiler) isStandard(at dsl.Pos) bool { return c.policy.source[at.File] == nil }

func hashFiles(files dsl.Files) string {
	hash, piece := sha256.New(), make([]byte, 16<<10)
	for _, name := range sortedKeys(files) {
		fmt.Fprintf(hash, "%q %d\n", name, len(files[name].Text))
		for text := files[name].Text; text != ""; { // in pieces, so as not to copy a whole file
			n := copy(piece, text)
			hash.Write(piece[:n])
			text = text[n:]
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}
