package store

import (
	"errors"
	"math/rand/v2"
	"testing"
)

func loadNumbers(s *Store, full bool, inMemory *Numbers, changes ...NumberChange) (*Numbers, error) {
	return s.LoadNumbers(full, inMemory, func(add func(NumberChange) error) (err error) {
		for _, c := range changes {
			err = errors.Join(err, add(c))
		}
		return err
	})
}

func openAt(t *testing.T, folder string) *Store {
	t.Helper()
	s, err := Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLoadsAgreeWithAPlainMap(t *testing.T) {
	s, random := openAt(t, t.TempDir()), rand.New(rand.NewPCG(1, 2))
	defer s.Close()
	draw := func() uint64 { return 6193300000 + random.Uint64N(3)*1_000_000_000 + random.Uint64N(30)*997 }
	model, inMemory := map[uint64]uint64{}, &Numbers{}
	for round := range 12 {
		var changes []NumberChange
		if round%5 == 4 {
			clear(model)
		}
		for range 40 {
			c := NumberChange{draw(), random.IntN(5) == 0, random.Uint64N(4) * 2_222_222_222}
			if c.Block {
				c.Number /= 1000
			}
			changes, model[c.Number] = append(changes, c), c.LRN
		}
		var err error
		if inMemory, err = loadNumbers(s, round%5 == 4, inMemory, changes...); err != nil {
			t.Fatal(err)
		}
		reread, _ := s.Numbers()
		for range 200 {
			number := draw()
			want := [2]uint64{model[number], 0}
			if want[0] == 0 {
				want[1] = model[number/1000]
			}
			var got [3][2]uint64
			got[0][0], got[0][1] = inMemory.Find(number)
			got[1][0], got[1][1] = reread.Find(number)
			got[2][0], got[2][1], _ = s.FindNumber(number)
			if got != [3][2]uint64{want, want, want} {
				t.Fatalf("round %d, %d: %v, want %v", round, number, got, want)
			}
		}
	}
}

func TestALoadThatIsCutShortLeavesNoTrace(t *testing.T) {
	folder := t.TempDir()
	s := openAt(t, folder)
	if _, err := loadNumbers(s, false, nil, NumberChange{Number: 6193300142, LRN: 6197770000}); err != nil {
		t.Fatal(err)
	}
	// This is what a crash leaves: blocks of the next version, and no switch to it.
	spill, _ := s.newSpill()
	_ = spill.add(NumberChange{Number: 6193300142, LRN: 2122220000})
	_ = spill.add(NumberChange{Number: 6194400142, LRN: 2122220000})
	load := numbersLoad{store: s, spill: spill}
	err := s.readNumbers(func(v numbersView) error {
		return load.writeArea(numbersView{v.Snapshot, versions{0, 2}}, 619, v.versions)
	})
	s.numbers.Abandon()
	if err != nil {
		t.Fatal(err)
	}
	s.Close()
	s = openAt(t, folder)
	defer s.Close()
	for range 2 {
		n, _ := s.Numbers()
		kept, _ := n.Find(6193300142)
		if stray, _ := n.Find(6194400142); kept != 6197770000 || stray != 0 {
			t.Errorf("%d, %d", kept, stray)
		}
		if _, err := loadNumbers(s, false, nil, NumberChange{Number: 3122220001, LRN: 6197770000}); err != nil {
			t.Fatal(err)
		}
	}
}
