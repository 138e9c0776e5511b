package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"

	"github.com/cordboard/cordboard/store"
)

// A line's last member is a CRC-32 of all that comes before it. A line that an earlier release wrote has none.
const checkMember = `,"check":"`

func withCheck(members []byte) []byte {
	return fmt.Appendf(slices.Clip(members), `%s%08x"}`, checkMember, crc32.ChecksumIEEE(members))
}

func encodeLine(e Entry) ([]byte, error) {
	object, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	return withCheck(bytes.TrimSuffix(object, []byte("}"))), nil
}

func decodeLine(line []byte) (e Entry, sound bool) {
	if at := bytes.LastIndex(line, []byte(checkMember)); at >= 0 {
		sound = bytes.Equal(withCheck(line[:at]), line) && json.Unmarshal(line, &e) == nil
		return e, sound
	}
	if !json.Valid(line) || bytes.Contains(bytes.ToLower(line), []byte(checkMember)) {
		return e, false
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	sound = decoder.Decode(&e) == nil
	return e, sound
}

// isBlank also takes the zeros that a power cut can leave at the end of a file.
func isBlank(line []byte) bool { return len(bytes.Trim(line, "\x00")) == 0 }

// SoundLines returns a log's text without its damaged lines.
func SoundLines(text []byte) (sound []byte) {
	for line := range bytes.Lines(text) {
		line = bytes.TrimSuffix(line, []byte{'\n'})
		if _, isSound := decodeLine(line); isSound {
			sound = append(append(sound, line...), '\n')
		}
	}
	return sound
}

// Files lists those that the log has, newest first.
func (l *Log) Files() (paths []string) {
	for age := range keptFiles + 1 {
		if _, err := os.Lstat(l.file(age)); !errors.Is(err, fs.ErrNotExist) {
			paths = append(paths, l.file(age))
		}
	}
	return paths
}

// Check names the first damaged line of each file. A file that is gone is no fault, since it may be moved away.
func (l *Log) Check() (faults []*store.Damage) {
	for _, path := range l.Files() {
		text, err := os.ReadFile(path)
		if err != nil {
			faults = append(faults, &store.Damage{File: path, Fault: "cannot be read: " + err.Error()})
		}
		for i, line := range bytes.Split(text, []byte{'\n'}) {
			if _, sound := decodeLine(line); !sound && !isBlank(line) {
				faults = append(faults, &store.Damage{File: path, Fault: fmt.Sprintf("is damaged at line %d; the node does not need it, so you can move it away", i+1)})
				break
			}
		}
	}
	return faults
}
