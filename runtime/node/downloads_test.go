package node_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
	"github.com/cordboard/cordboard/store"
)

func TestNoExportedCellRunsAsAFormula(t *testing.T) {
	t.Parallel()
	data, formulas := t.TempDir(), []string{"=1+1", "+1", "-1", "@A1", "\t=1", "\r=1"}
	var batch store.Batch
	for i, formula := range formulas {
		batch.Calls = append(batch.Calls, store.CallChange{ID: uint64(i + 1), Bills: 1})
		batch.Billing = append(batch.Billing, store.BillingRecord{InTrunk: formula, OutTrunk: "a,=1", OLI: -1})
	}
	s := must(store.Open(data))(t)
	Must(t, s.Commit(&batch))
	Must(t, s.Close())

	_, text := startWith(t, node.Config{Policy: tandem(t), Data: data, M3UA: "tcp://127.0.0.1:0"}).request("GET", "/api/v1/billing?format=csv", true)
	rows := must(csv.NewReader(strings.NewReader(text)).ReadAll())(t)
	for i, formula := range formulas {
		row := rows[i+1]
		if row[slices.Index(rows[0], "in_trunk")] != "'"+formula || slices.ContainsFunc(row, func(cell string) bool { return strings.IndexAny(cell, "=+-@") == 0 }) {
			t.Errorf("%q", row)
		}
	}
}
