package node_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(io.WriteString(w, text))(t)
	Must(t, w.Close())
	return packed.String()
}

// portedWorkbook has a title in row 1, its header in row 3, and one number in row 5.
func portedWorkbook(t *testing.T, number, lrn int) string {
	book := excelize.NewFile()
	Must(t, book.SetCellStr("Sheet1", "A1", "Ported\nnumbers"))
	Must(t, book.SetSheetRow("Sheet1", "A3", &[]string{"TN", "LRN"}))
	Must(t, book.SetSheetRow("Sheet1", "A5", &[]int{number, lrn}))
	return must(book.WriteToBuffer())(t).String()
}

func (r *running) wantLRN(number, want string) {
	r.t.Helper()
	if found := must(admin.FindNumber(r.config.Data, number))(r.t); found.LRN != want {
		r.t.Errorf("%+v, want %s", found, want)
	}
}

const packedTables = "table PORTED from \"a.xlsx\"\ntable PORTED from \"b.csv.gz\"\n"

func TestAPolicyKeepsItsPackedFilesAsText(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t, "packed.cord", packedTables, "a.xlsx", portedWorkbook(t, 3125550101, 7735550100), "b.csv.gz", gzipped(t, "tn,lrn\n3125550102,7735550102\n")))
	n.wantLRN("3125550101", "7735550100")
	n.wantLRN("3125550102", "7735550102")
	if lines := must(n.client().Excerpt("a.xlsx", 5, 1))(t).Lines; lines[0].Text != "3125550101,7735550100" || lines[0].Hits == nil {
		t.Errorf("%+v", lines)
	}

	Write(t, n.config.Policy, "a.xlsx", portedWorkbook(t, 3125550101, 773))
	if _, err := n.Reload(); err == nil || !strings.Contains(err.Error(), "a.xlsx:5:12: lrn: 773 has 3 digits") {
		t.Error(err)
	}
	Write(t, n.config.Policy, "a.xlsx", portedWorkbook(t, 3125550101, 7735550111))
	must(n.Reload())(t)
	wantIn(t, must(n.client().Compare(1, 2))(t).Files[0].Diff, "-3125550101,7735550100\n+3125550101,7735550111\n")
	must(n.Rollback(0))(t)
	n = n.restart()
	n.wantLRN("3125550101", "7735550100")
}

func TestPackedFilesGoThroughTheAPI(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	post := func(path, body string, status int) string {
		t.Helper()
		answer := n.send(n.prepare("POST /api/v1"+path, n.file(admin.TokenFile), body))
		if answer.status != status {
			t.Errorf("%s: %d %s", path, answer.status, answer.body)
		}
		return answer.body
	}
	push := struct {
		Files  map[string]string `json:"files"`
		Binary map[string][]byte `json:"binary"`
	}{
		map[string]string{"packed.cord": packedTables},
		map[string][]byte{"a.xlsx": []byte(portedWorkbook(t, 3125550101, 7735550100)), "b.csv.gz": []byte(gzipped(t, "tn,lrn\n"))},
	}
	for name, file := range n.Policy().Source() {
		push.Files[name] = file.Text
	}
	post("/policy/push", string(must(json.Marshal(push))(t)), http.StatusOK)
	n.wantLRN("3125550101", "7735550100")

	post("/numbers", portedWorkbook(t, 3125550103, 7735550103), http.StatusOK)
	packed := gzipped(t, "3125550104,7735550104\n")
	wantIn(t, post("/numbers?full=true", packed[:len(packed)-1], http.StatusUnprocessableEntity), "cut short")
	n.wantLRN("3125550103", "7735550103")
	n.wantLRN("3125550104", "")
	post("/numbers", packed, http.StatusOK)
	n.wantLRN("3125550104", "7735550104")
}
