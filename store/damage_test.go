package store

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	damageSeed  = flag.Uint64("seed", 1, "the seed of the damage")
	damageFlips = flag.Int("flips", 3, "how many bits of each file are flipped, one at a time")
)

// harm is one kind of damage to one file.
type harm struct {
	name string
	// do returns nil to remove the file.
	do func(imageFile) *imageFile
}

func flipAt(at int, bit byte) harm {
	return harm{fmt.Sprintf("flip %d", at), func(f imageFile) *imageFile {
		f.used = bytes.Clone(f.used)
		f.used[at] ^= bit
		return &f
	}}
}

func cutTo(size int) harm {
	return harm{fmt.Sprintf("cut to %d", size), func(f imageFile) *imageFile {
		return &imageFile{f.used[:min(size, len(f.used))], int64(size)}
	}}
}

func harmsOf(f imageFile, random *rand.Rand) []harm {
	harms := []harm{{"remove", func(imageFile) *imageFile { return nil }}}
	used := len(f.used)
	if used == 0 {
		return harms
	}
	harms = append(harms, cutTo(0), cutTo(used-1), flipAt(used-1, 1))
	for i := range *damageFlips {
		harms = append(harms, flipAt(random.IntN(used), 1<<random.IntN(8)))
		if i%3 == 0 {
			harms = append(harms, cutTo(random.IntN(used)))
		}
	}
	return harms
}

func TestDamageToAnyFileIsHarmlessOrReported(t *testing.T) {
	samples := map[string]sample{}
	samples["killed"], samples["closed"] = secondFormat(t)
	samples["format 1 killed"], samples["format 1 closed"] = firstFormatSamples(t)
	random := rand.New(rand.NewPCG(*damageSeed, 0))
	for _, state := range slices.Sorted(maps.Keys(samples)) {
		s := samples[state]
		for _, name := range slices.Sorted(maps.Keys(s.files)) {
			for _, h := range harmsOf(s.files[name], random) {
				t.Run(fmt.Sprintf("%s/%s/%s", state, name, h.name), func(t *testing.T) {
					t.Parallel()
					files := maps.Clone(s.files)
					delete(files, name)
					if harmed := h.do(s.files[name]); harmed != nil {
						files[name] = *harmed
					}
					checkDamaged(t, files.write(t), name, s.want)
				})
			}
		}
	}
}

func checkDamaged(t *testing.T, folder, name string, want contents) {
	before := imageOf(t, folder).digest()
	verdict, err := VerifyFolder(folder)
	must(t, err)
	if len(verdict.Damage) == 0 {
		wantContents(t, folder, Options{ReadOnly: true}, want)
		wantContents(t, folder, Options{}, want)
		return
	}
	if !blames(verdict.Damage[0], folder, name) {
		t.Errorf("verify says: %v", verdict.Damage)
	}
	got, err := readFolder(folder, Options{ReadOnly: true})
	if wrong := differences(got, want); !blames(err, folder, name) && (err != nil || len(wrong) > 0) {
		t.Errorf("reading gave %v, and %.200s differ", err, fmt.Sprint(wrong))
	}
	if _, err := readFolder(folder, Options{}); !blames(err, folder, name) || !strings.Contains(err.Error(), "cordboard salvage") {
		t.Errorf("opening gave %v", err)
	}
	checkSalvage(t, folder, want)
	if imageOf(t, folder).digest() != before {
		t.Error("the damaged folder was changed")
	}
}

// blames reports whether an error names the file. A log that is gone leaves no trace of its number.
func blames(err error, folder, name string) bool {
	path := filepath.Join(folder, name)
	if _, statErr := os.Stat(path); statErr != nil && filepath.Ext(name) == ".mem" {
		path = "*.mem"
	}
	_, isDamage := errors.AsType[*Damage](err)
	return isDamage && strings.Contains(err.Error(), path)
}

// checkSalvage wants every difference owned up to, no bill changed, and no sequence number repeated in silence.
func checkSalvage(t *testing.T, folder string, want contents) {
	to := t.TempDir()
	report, err := Salvage(folder, to, SalvageOptions{})
	must(t, err)
	got, err := readFolder(to, Options{ReadOnly: true})
	must(t, err)
	losses, ledger := strings.ToLower(strings.Join(report.Losses, " ")), report.Billing
	words := map[string]string{"call": "calls", "page": "circuits", "record": "data", "number": "ported numbers", "generation": "generation"}
	for _, name := range differences(got, want) {
		kind, key, _ := strings.Cut(name, " ")
		if kind != "bill" {
			if !strings.Contains(losses, words[kind]) {
				t.Fatalf("the salvage changed %s, and says only: %s", name, losses)
			}
			continue
		}
		sequence, _ := strconv.ParseUint(key, 10, 64)
		inGap := sequence >= ledger.First && sequence < ledger.Next && ledger.nextPresent(sequence) != sequence
		warned := ledger.RepeatsFrom != 0 && sequence >= ledger.RepeatsFrom
		if got[name] != "" || !inGap && !warned {
			t.Fatalf("%s is %q after the salvage, with the ledger %+v", name, got[name], ledger)
		}
	}
	for name, bill := range got {
		if call, _, _ := strings.Cut(bill, " "); strings.HasPrefix(name, "bill") && got["call "+call] != "" {
			t.Fatalf("call %s is billed, and would be billed again", call)
		}
	}
}

func TestASalvageKeepsAllButTheDamagedBlock(t *testing.T) {
	_, closed := secondFormat(t)
	const table = "badger/000001.sst"
	closed.files[table] = *flipAt(5000, 1).do(closed.files[table])
	report, err := Salvage(closed.files.write(t), t.TempDir(), SalvageOptions{NextSequence: 1000})
	must(t, err)
	// A block has 4 KiB, and a record of this workload over 80 octets.
	gaps := report.Billing.Gaps
	lost := gaps[0].Last - gaps[0].First + 1
	if len(gaps) != 2 || lost > 4096/80 || report.BillingRecords != 195-lost || gaps[1] != (Gap{196, 999, true}) || report.Billing.Next != 1000 {
		t.Errorf("%+v", report)
	}
	if len(report.Losses) > 0 || report.Calls != 5 || report.Billing.RepeatsFrom != 0 {
		t.Errorf("%+v", report)
	}
}

func TestASalvageRebuildsALostLogFromTheJournal(t *testing.T) {
	killed, _ := secondFormat(t)
	maps.DeleteFunc(killed.files, func(name string, _ imageFile) bool { return filepath.Ext(name) == ".mem" })
	to := t.TempDir()
	report, err := Salvage(killed.files.write(t), to, SalvageOptions{})
	if err != nil || len(report.Damage) != 1 || len(report.Losses) > 0 || report.Billing.RepeatsFrom != 0 {
		t.Errorf("%+v, %v", report, err)
	}
	wantContents(t, to, Options{}, killed.want)
}

func TestAMissingFolderIsNotTakenForANewStore(t *testing.T) {
	killed, closed := secondFormat(t)
	_, old := firstFormatSamples(t)
	for _, c := range []struct {
		sample
		part string
	}{{closed, databaseFolder}, {closed, numbersFolder}, {killed, journalFolder}, {old, databaseFolder}} {
		folder := c.files.write(t)
		must(t, os.RemoveAll(filepath.Join(folder, c.part)))
		if _, err := Open(folder); !blames(err, folder, c.part) || !Exists(folder) {
			t.Errorf("without %s: %v", c.part, err)
		}
	}
}

func TestAnotherStoresOrAnOlderDatabaseIsRefused(t *testing.T) {
	killed, closed := secondFormat(t)
	_, other := secondFormat(t)
	for name, source := range map[string]image{"older": killed.files, "another's": other.files} {
		mixed := maps.Clone(source)
		mixed[headFile] = closed.files[headFile]
		maps.DeleteFunc(mixed, func(name string, _ imageFile) bool { return strings.HasPrefix(name, journalFolder) })
		if _, err := Open(mixed.write(t)); !errors.As(err, new(*Damage)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestDamageUnderAnOpenStoreIsReportedAndNeverMerged(t *testing.T) {
	_, closed := secondFormat(t)
	s := open(t, closed.files.write(t))
	const table = "badger/000001.sst"
	damaged := flipAt(5000, 1).do(closed.files[table]).used
	file, err := os.OpenFile(s.path(table), os.O_WRONLY, 0)
	must(t, err)
	_, err = file.Write(damaged)
	must(t, errors.Join(err, file.Close()))

	verdict, _ := s.Verify()
	for what, err := range map[string]error{
		"export": s.Billing(0, func(*BillingRecord) error { return nil }), "backup": s.Backup(&bytes.Buffer{}, true),
		"merge": s.flush(), "verify": verdict.Damage[0], "trouble": s.Trouble(),
	} {
		if !blames(err, s.folder, table) {
			t.Errorf("%s gave %v", what, err)
		}
	}
	must(t, s.Commit(ending(196, 196)))
	must(t, s.catchUp())
	if !bytes.Equal(imageOf(t, s.folder)[table].used, damaged) {
		t.Error("the damaged table was rewritten")
	}
}

func TestDamageToABackupIsHarmlessOrReported(t *testing.T) {
	_, closed := secondFormat(t)
	var backup bytes.Buffer
	must(t, open(t, closed.files.write(t)).Backup(&backup, false))
	whole := imageFile{backup.Bytes(), int64(backup.Len())}
	const timeField = 4 // of gzip's header, which nothing reads
	for _, h := range append(harmsOf(whole, rand.New(rand.NewPCG(*damageSeed, 0)))[1:], flipAt(timeField, 1)) {
		harmed, folder := h.do(whole).used, t.TempDir()
		verdict, err := VerifyBackup("backup.gz", bytes.NewReader(harmed))
		must(t, err)
		err = Restore(folder, bytes.NewReader(harmed))
		if len(verdict.Damage) == 0 {
			wantContents(t, folder, Options{}, closed.want)
		} else if err == nil || Exists(folder) {
			t.Errorf("%s was restored", h.name)
		}
	}
}
