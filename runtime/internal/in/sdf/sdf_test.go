package sdf_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
	"github.com/cordboard/cordboard/runtime/internal/sim"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func sites(t *testing.T) (*sdf.Function, *rules.Table) {
	p, err := rules.Compile(fstest.MapFS{"p.cord": {Data: []byte(`office O { point_code 1-1-1 }
data SITES { key company name  key site int  lines int(0..9) default 1  note text optional }
table SITES { company site lines
A 1 5
A 2 6
B 1 5 }
table INPARM { parmname parmval
MAX_DATA_ENTRIES 3 }`)}})
	Must(t, err)
	return sim.NewNode(1, p, nil).Data, p.Table("SITES")
}

func changes(text string) (all []sdf.Change) {
	for part := range strings.SplitSeq(text, ",") {
		words := append(strings.Fields(part), "")
		all = append(all, sdf.Change{Action: words[0], Attribute: sdf.Attribute{Column: words[1], Value: words[2]}})
	}
	return all
}

func TestModifyEntryIsOrderedAndAtomic(t *testing.T) {
	data, table := sites(t)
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
		if Must(t, err); fmt.Sprint(e.Attributes()[2:]) != step[1] {
			t.Errorf("%s: %v, %v", step[0], e.Attributes(), refusal)
		}
	}
}

func TestOnlyLeavesAreAddedAndRemoved(t *testing.T) {
	data, table := sites(t)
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
	data, table := sites(t)
	_, err := data.Add(table, []string{"A", "3"}, changes("set lines 5"))
	Must(t, err)
	for base, want := range map[string]string{"": "A1 A3 B1 ", "A": "A1 A3 ", "A 3": "A3 ", "A 2": ""} {
		found, err := data.Search(table, strings.Fields(base), []sdf.Attribute{{Column: "lines", Value: "5"}})
		got := ""
		for _, e := range found {
			got += e.Cell(0).Text + e.Cell(1).Text + " "
		}
		if err != nil || got != want {
			t.Errorf("under %q: %q, %v", base, got, err)
		}
	}
}
