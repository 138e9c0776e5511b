package journal

import (
	"bytes"
	"os"
	"testing"
)

func TestFilesAreUsedAgainOnlyOnceTheirEntriesAreReleased(t *testing.T) {
	const identity = 7
	folder := t.TempDir()
	j := Continue(Read(folder, identity), identity)
	defer j.Close()
	content := func(number uint64) []byte { return bytes.Repeat([]byte{byte(number)}, 100_000+int(number)*1000) }
	var released uint64
	for number := uint64(1); number <= 150; number++ {
		if err := j.Append(Entry{number, content(number)}); err != nil {
			t.Fatal(err)
		}
		if number%10 != 0 {
			continue
		}
		entries, damage := Read(folder, identity).Between(released, number, j.File())
		if damage != nil || len(entries) != int(number-released) || !bytes.Equal(entries[0].Changes, content(released+1)) {
			t.Fatalf("after %d: %d entries, %v", number, len(entries), damage)
		}
		if stalled := number > 20 && number < 90; !stalled {
			released = number - 3
			j.Release(released)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > keptFiles {
		t.Errorf("%d files are left", len(files))
	}
	if other := Read(folder, identity+1); len(other.Entries) > 0 {
		t.Error("another store's entries were read")
	}
}

func TestATornEntryIsALossOnlyIfItWasAcknowledged(t *testing.T) {
	folder := t.TempDir()
	octets := Entry{2, []byte("second")}.appendTo(Entry{1, []byte("first")}.appendTo(nil, 7), 7)
	if err := os.WriteFile(filePath(folder, 1), octets[:len(octets)-1], 0o600); err != nil {
		t.Fatal(err)
	}
	if entries, damage := Read(folder, 7).Between(0, 1, 1); len(entries) != 1 || damage != nil {
		t.Errorf("%v, %v", entries, damage)
	}
	if _, damage := Read(folder, 7).Between(0, 2, 1); damage == nil || damage.File != filePath(folder, 1) {
		t.Errorf("%v", damage)
	}
}
