// Package audit keeps the record of who changed what: a line of JSON for each change, in files of bounded size.
package audit

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

const (
	fileSize  = 8 << 20
	keptFiles = 8 // besides the one that is written to
)

// Entry is one change, or one attempt at it.
type Entry struct {
	Time time.Time `json:"time"`
	// Who is a token's name, or what else asked: a signal, the watched folder, or a command on a stopped node.
	Who     string `json:"who"`
	Address string `json:"address,omitempty"`
	Action  string `json:"action"`
	Detail  string `json:"detail,omitempty"`
	// Refusal says why nothing was changed, if nothing was.
	Refusal string `json:"refusal,omitempty"`
}

// Log is one series of files. Any goroutine may use it.
type Log struct {
	mu     sync.Mutex
	path   string
	synced bool
}

// Changes returns the log of a data folder's changes. Each entry is synced.
func Changes(data string) *Log { return &Log{path: filepath.Join(data, "audit.log"), synced: true} }

// Commands returns the log of its ports' commands. They are many, and must neither wait for the disk
// nor crowd the changes out.
func Commands(data string) *Log { return &Log{path: filepath.Join(data, "audit-ports.log")} }

func (l *Log) file(age int) string {
	if age == 0 {
		return l.path
	}
	return fmt.Sprintf("%s.%d", l.path, age)
}

// Add appends an entry, with the time. The file is opened anew, so it may be moved away at any moment.
func (l *Log) Add(e Entry) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	e.Time = time.Now().UTC().Truncate(time.Millisecond)
	line, err := encodeLine(e)
	if err != nil {
		return err
	}
	if err := l.rotate(); err != nil {
		return err
	}
	f, err := os.OpenFile(l.path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	if endsMidLine(f) {
		line = slices.Insert(line, 0, '\n')
	}
	written, err := f.Write(append(line, '\n'))
	switch {
	case err != nil && written > 0:
		err = errors.Join(err, takeBack(f, written))
	case err == nil && l.synced:
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
}

// takeBack removes the part of a line that a full disk took, which would read as damage.
func takeBack(f *os.File, written int) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	return f.Truncate(info.Size() - int64(written))
}

// endsMidLine finds what a power cut has left.
func endsMidLine(f *os.File) bool {
	last := []byte{'\n'}
	if info, err := f.Stat(); err == nil && info.Size() > 0 {
		_, _ = f.ReadAt(last, info.Size()-1) // the write will meet the same error
	}
	return last[0] != '\n'
}

func (l *Log) rotate() error {
	if info, _ := os.Stat(l.path); info == nil || info.Size() < fileSize {
		return nil
	}
	for age := keptFiles; age > 0; age-- {
		if err := os.Rename(l.file(age-1), l.file(age)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Latest returns up to limit entries, newest first.
func (l *Log) Latest(limit int) ([]Entry, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	entries := []Entry{}
	for age := 0; age <= keptFiles && len(entries) < limit; age++ {
		text, err := os.ReadFile(l.file(age))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for i, line := range slices.Backward(bytes.Split(text, []byte{'\n'})) {
			if isBlank(line) || len(entries) == limit {
				continue
			}
			e, sound := decodeLine(line)
			if !sound {
				e = Entry{Who: "unknown", Action: "unknown", Detail: fmt.Sprintf("line %d of %s is damaged", i+1, filepath.Base(l.file(age)))}
			}
			entries = append(entries, e)
		}
	}
	return entries, nil
}
