package admin

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
)

type (
	// Attribute is a column of a data table, and its value.
	Attribute = sdf.Attribute
	// Change is one step in the modification of an entry.
	Change = sdf.Change
)

// DataTable is a table that was declared with `data`.
type DataTable struct {
	Name    string   `json:"name"`
	Keys    []string `json:"keys"`
	Columns []string `json:"columns"`
	// Secret is the column that can be set, and never read.
	Secret string `json:"secret,omitempty"`
}

// Entry is one of a data table's, without its secret.
type Entry struct {
	Keys   []string    `json:"keys"`
	Values []Attribute `json:"values"`
	// Blocked says that it has had too many wrong secrets.
	Blocked bool `json:"blocked,omitempty"`
}

// Entries is one page of a search.
type Entries struct {
	Entries []Entry `json:"entries"`
	// Next is the After of the following page, unless this is the last.
	Next []string `json:"next,omitempty"`
}

// EntryQuery chooses the entries that begin with the keys Under, follow the keys After, and have each
// COLUMN=VALUE of Where.
type EntryQuery struct {
	Under, After, Where []string
	Limit               int
}

// Changes are made in order, and all or none.
type Changes struct {
	Changes []Change `json:"changes"`
}

// DataTables lists those of the active policy.
func (c *Client) DataTables() ([]DataTable, error) { return get[[]DataTable](c, "/data") }

// Entries searches a data table.
func (c *Client) Entries(table string, q EntryQuery) (Entries, error) {
	query := url.Values{"under": {commaList(q.Under)}, "after": {commaList(q.After)}, "where": {commaList(q.Where)}}
	if q.Limit != 0 {
		query.Set("limit", strconv.Itoa(q.Limit))
	}
	return get[Entries](c, "/data/"+url.PathEscape(table)+"?"+query.Encode())
}

// Entry reads one.
func (c *Client) Entry(table string, keys ...string) (Entry, error) {
	return get[Entry](c, entryPath(table, keys))
}

// AddEntry makes one, and returns once it is on disk. So do ModifyEntry and RemoveEntry.
func (c *Client) AddEntry(table string, keys []string, changes ...Change) (Entry, error) {
	return post[Entry](c, entryPath(table, keys), Changes{changes})
}

// ModifyEntry changes one.
func (c *Client) ModifyEntry(table string, keys []string, changes ...Change) (e Entry, err error) {
	text, _ := json.Marshal(Changes{changes}) // it is all text
	err = c.request(http.MethodPatch, entryPath(table, keys), bytes.NewReader(text), into(&e))
	return e, err
}

// RemoveEntry deletes one.
func (c *Client) RemoveEntry(table string, keys ...string) error {
	return c.remove(entryPath(table, keys))
}

// entryPath escapes dots, since a key may be "..", and leaves commas for the audit log's reader.
func entryPath(table string, keys []string) string {
	return "/data/" + url.PathEscape(table) + "/" + strings.NewReplacer(".", "%2E", "%2C", ",").Replace(url.PathEscape(commaList(keys)))
}

func commaList(items []string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{items}) // a Builder takes everything
	return strings.TrimSuffix(line.String(), "\n")
}
