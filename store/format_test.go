package store

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFormat1IsReadAsItIsAndMigratedForWriting(t *testing.T) {
	killed, closed := firstFormatSamples(t)
	for _, old := range []sample{killed, closed} {
		folder := old.files.write(t)
		wantContents(t, folder, Options{ReadOnly: true}, old.want)
		must(t, Tidy(folder))
		if !old.files.holdsPIN() || imageOf(t, folder).digest() != old.files.digest() {
			t.Fatal("reading changed the folder")
		}
		s := open(t, folder)
		state, err := s.Load()
		if err != nil || state.LastBatch != 200 || state.SentBatch != 200 || state.LastCallID != 200 || s.Ledger().Next != 196 {
			t.Errorf("%+v, %+v, %v", state, s.Ledger(), err)
		}
		must(t, s.Close())
		wantContents(t, folder, Options{}, old.want)
		if verdict, _ := VerifyFolder(folder); verdict.Format != 2 || imageOf(t, folder).holdsPIN() {
			t.Errorf("a PIN is left in clear, or %+v", verdict)
		}
	}
}

func TestAMigrationThatACrashCutsShortIsFinished(t *testing.T) {
	_, old := firstFormatSamples(t)
	folder := old.files.write(t)
	must(t, open(t, folder).Close())
	migrated := imageOf(t, folder)
	// Each says where the old database, the new one and the new head are.
	for _, places := range [][3]string{
		{"badger", "building/badger", "building/head"}, {"badger", "built/badger", "built/head"},
		{"built/old-badger", "built/badger", "built/head"}, {"built/old-badger", "badger", "built/head"}, {"built/old-badger", "badger", "head"},
	} {
		files := image{}
		for name, file := range old.files {
			files[strings.Replace(name, "badger", places[0], 1)] = file
		}
		for name, file := range migrated {
			files[strings.NewReplacer("badger", places[1], "head", places[2], "key", filepath.Join(filepath.Dir(places[2]), "key")).Replace(name)] = file
		}
		folder := files.write(t)
		wantContents(t, folder, Options{}, old.want)
		if imageOf(t, folder).holdsPIN() {
			t.Errorf("%v: the old store is left", places)
		}
	}
}

// Format 1 counted a batch as sent that had only messages, and so was never stored.
func TestFormat1MayHaveSentMoreBatchesThanItStored(t *testing.T) {
	_, old := firstFormatSamples(t)
	old.files[sentFile] = imageFile{binary.BigEndian.AppendUint64(nil, 203), 8}
	var log strings.Builder
	wantContents(t, old.files.write(t), Options{Log: slog.New(slog.NewTextHandler(&log, nil))}, old.want)
	if !strings.Contains(log.String(), "sent_batch=203 stored_batch=200 next_sequence=196") {
		t.Error(log.String())
	}
}

func unpackedBackup(t *testing.T, folder string) (packed, plain []byte) {
	t.Helper()
	s, err := OpenWith(folder, Options{ReadOnly: true})
	must(t, err)
	defer s.Close()
	var backup bytes.Buffer
	must(t, s.Backup(&backup, false))
	unpacker, err := gzip.NewReader(bytes.NewReader(backup.Bytes()))
	must(t, err)
	plain, err = io.ReadAll(unpacker)
	must(t, err)
	return backup.Bytes(), plain
}

func TestABackupOfEitherFormatRestoresWithNoSecretInClear(t *testing.T) {
	old, _ := firstFormatSamples(t)
	killed, _ := secondFormat(t)
	for format, from := range map[int]sample{1: old, 2: killed} {
		backup, plain := unpackedBackup(t, from.files.write(t))
		to := t.TempDir()
		must(t, Restore(to, bytes.NewReader(backup)))
		wantContents(t, to, Options{}, from.want)
		if imageOf(t, to).holdsPIN() || format == 2 && (from.files.holdsPIN() || bytes.Contains(plain, []byte(pin))) {
			t.Errorf("format %d: a PIN is in clear", format)
		}
		verdict, err := VerifyBackup("b", bytes.NewReader(backup))
		if err != nil || verdict.Format != format || verdict.BillingRecords != 195 || verdict.Calls != 5 || verdict.Generations != 1 {
			t.Errorf("%+v, %v", verdict, err)
		}
	}
}

func TestAKeyThatIsMovedOutIsInNoBackup(t *testing.T) {
	_, closed := secondFormat(t)
	folder, outside := closed.files.write(t), filepath.Join(t.TempDir(), "key")
	keys, _ := readKeys(filepath.Join(folder, keyFile))
	if _, plain := unpackedBackup(t, folder); !bytes.Contains(plain, keys[0]) {
		t.Error("the backup lacks the folder's own key")
	}
	if _, err := OpenWith(folder, Options{KeyFile: outside}); err == nil || !strings.Contains(err.Error(), "move ") {
		t.Errorf("with a key file that is not there: %v", err)
	}
	must(t, os.Rename(filepath.Join(folder, keyFile), outside))
	wantContents(t, folder, Options{KeyFile: outside}, closed.want)

	backup, plain := unpackedBackup(t, folder)
	restored := t.TempDir()
	must(t, Restore(restored, bytes.NewReader(backup)))
	if _, err := readFolder(restored, Options{}); bytes.Contains(plain, keys[0]) || err == nil || !strings.Contains(err.Error(), "--key-file") {
		t.Errorf("without the key: %v", err)
	}
	wrong := filepath.Join(t.TempDir(), "key")
	must(t, os.WriteFile(wrong, []byte(strings.Repeat("ab", 32)), 0o600))
	if _, err := OpenWith(restored, Options{KeyFile: wrong}); err == nil || !strings.Contains(err.Error(), wrong+" does not hold the key") {
		t.Errorf("with another key: %v", err)
	}
	for _, options := range []SalvageOptions{{}, {KeyFile: wrong}} {
		if _, err := Salvage(restored, t.TempDir(), options); err == nil {
			t.Errorf("a salvage with %+v gave up the calls unasked", options)
		}
	}
	if report, err := Salvage(restored, t.TempDir(), SalvageOptions{WithoutKey: true}); err != nil || report.BillingRecords != 195 || report.Calls != 0 {
		t.Errorf("%+v, %v", report, err)
	}
	wantContents(t, restored, Options{KeyFile: outside}, closed.want)
}

func TestTidyLeavesAKilledFolderWithNothingToReplay(t *testing.T) {
	killed, _ := secondFormat(t)
	folder := killed.files.write(t)
	must(t, Tidy(folder))
	for name := range imageOf(t, folder) {
		if extension := filepath.Ext(name); extension == ".mem" || extension == ".jnl" {
			t.Errorf("%s is left", name)
		}
	}
	wantContents(t, folder, Options{ReadOnly: true}, killed.want)
}
