package sdf_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
	"github.com/cordboard/cordboard/runtime/internal/sim"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func sites(t *testing.T, most string) (*sdf.Function, *rules.Table) {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: []byte(`office O { point_code 1-1-1 }
data SITES { key company name  key site int  lines int(0..9) default 1  note text optional }
table SITES { company site lines
A 1 5
A 2 6
B 1 5 }
table INPARM { parmname parmval
MAX_DATA_ENTRIES ` + most + ` }`)}})
	Must(t, err)
	return features.Of[sdf.Function](sim.NewNode(1, p, nil).Exchange), p.Table("SITES")
}

func changes(text string) (all []sdf.Change) {
	for part := range strings.SplitSeq(text, ",") {
		words := append(strings.Fields(part), "")
		all = append(all, sdf.Change{Action: words[0], Attribute: sdf.Attribute{Column: words[1], Value: words[2]}})
	}
	return all
}

func TestModifyEntryIsOrderedAndAtomic(t *testing.T) {
	data, table := sites(t, "3")
	for _, step := range [][2]string{
		{"alter lines 3, add note x", "[{lines 8} {note x}]"},
		{"remove note x, alter lines 3", "[{lines 8} {note x}]"}, // out of range, so neither is done
		{"add note y", "[{lines 8} {note x}]"},
		{"remove note y", "[{lines 8} {note x}]"},
		{"reset lines, alter lines 1, remove note", "[{lines 2}]"},
		{"set site 9", "[{lines 2}]"},
	} {
		_, refusal := data.Modify(table, []string{"a", "01"}, changes(step[0]))
		e, err := data.Read(table, []string{"A", "1"})
		Must(t, err)
		if fmt.Sprint(e.Attributes()[2:]) != step[1] {
			t.Errorf("%s: %v, %v", step[0], e.Attributes(), refusal)
		}
	}
}

func TestOnlyLeavesAreAddedAndRemoved(t *testing.T) {
	data, table := sites(t, "3")
	add := func(keys ...string) error {
		_, err := data.Add(table, keys, nil)
		return err
	}
	for i, step := range [][2]error{
		{add("C"), sdf.ErrNotLeaf}, {data.Remove(table, []string{"A"}), sdf.ErrNotLeaf}, {add("A", "1"), sdf.ErrExists},
		{data.Remove(table, []string{"A", "1"}), nil}, {data.Remove(table, []string{"A", "1"}), sdf.ErrNoEntry},
		{add("A", "1"), nil}, {add("C", "1"), nil}, {add("C", "2"), nil}, {add("C", "3"), sdf.ErrFull},
	} {
		if !errors.Is(step[0], step[1]) {
			t.Errorf("step %d: %v, want %v", i, step[0], step[1])
		}
	}
}

func TestSearchCoversAnObjectItsChildrenOrTheTree(t *testing.T) {
	data, table := sites(t, "3")
	_, err := data.Add(table, []string{"A", "3"}, changes("set lines 5"))
	Must(t, err)
	for base, want := range map[string]string{"": "A1 A3 B1 ", "A": "A1 A3 ", "A 3": "A3 ", "A 2": ""} {
		found, _, err := data.Search(table, sdf.Query{Base: strings.Fields(base), Filter: []sdf.Attribute{{Column: "lines", Value: "5"}}, Limit: 9})
		got := ""
		for _, e := range found {
			got += e.Cell(0).Text + e.Cell(1).Text + " "
		}
		if err != nil || got != want {
			t.Errorf("under %q: %q, %v", base, got, err)
		}
	}
}

func TestPagesCoverEachEntryOnceAndInOrder(t *testing.T) {
	data, table := sites(t, "100000")
	want := []string{"A 1", "A 2", "B 1"}
	for _, n := range rand.New(rand.NewPCG(1, 1)).Perm(2 * sdf.MaxExamined) {
		keys := []string{"AB", strconv.Itoa(n)}
		_, err := data.Add(table, keys, nil)
		Must(t, err)
		if keys[1][0] == '7' {
			Must(t, data.Remove(table, keys))
		} else {
			want = append(want, strings.Join(keys, " "))
		}
	}
	var got []string
	for q := (sdf.Query{Limit: 777, After: []string{}}); q.After != nil; {
		found, next, err := data.Search(table, q)
		Must(t, err)
		for _, e := range found {
			got = append(got, strings.Join(e.Keys(), " "))
		}
		q.After = next
	}
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("%d entries, want %d in order", len(got), len(want))
	}
	if found, next, _ := data.Search(table, sdf.Query{Base: []string{"A"}, Limit: 9}); len(found) != 2 || next != nil {
		t.Errorf("under A: %d entries, and then %v", len(found), next)
	}
	if found, next, _ := data.Search(table, sdf.Query{Filter: []sdf.Attribute{{Column: "lines", Value: "9"}}, Limit: 1}); len(found) != 0 || next == nil {
		t.Errorf("a search did not stop at its limit: %d entries", len(found))
	}
}
