package node

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/conceal"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
	"github.com/cordboard/cordboard/runtime/internal/mask"
)

// The routes of service data.

func (n *Node) dataTables() []admin.DataTable {
	all := []admin.DataTable{}
	for _, t := range n.Policy().DataTables() {
		names := t.ColumnNames()
		table := admin.DataTable{Name: t.Name, Keys: names[:t.KeyCount()], Columns: []string{}}
		for c := t.KeyCount(); c < len(names); c++ {
			if rules.Column(c) == t.Secret() {
				table.Secret = names[c]
			} else {
				table.Columns = append(table.Columns, names[c])
			}
		}
		all = append(all, table)
	}
	return all
}

func dataTable(p *rules.Policy, name string) (*rules.Table, error) {
	var names []string
	for _, t := range p.DataTables() {
		if names = append(names, t.Name); strings.EqualFold(t.Name, name) {
			return t, nil
		}
	}
	message := fmt.Sprintf("the policy has no data table %.64q", name)
	if nearest := dsl.Nearest(fmt.Sprintf("%.64s", name), names); nearest != "" {
		message += fmt.Sprintf("; did you mean %q?", nearest)
	}
	return nil, notFound(message)
}

// list reads a parameter of the path or the query as a line of CSV.
func (r *request) list(name string) []string {
	text := cmp.Or(r.PathValue(name), r.query.Get(name))
	if text == "" {
		return nil
	}
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(lines) != 1 {
		r.fault = cmp.Or(r.fault, badField(name, "must be a list with commas, where an item that has a comma or a quote is quoted as in CSV"))
		return nil
	}
	return lines[0]
}

func describeEntry(data *sdf.Function, t *rules.Table, e *sdf.Entry) admin.Entry {
	isKey := func(a sdf.Attribute) bool { return int(t.Column(a.Column)) < t.KeyCount() }
	return admin.Entry{Keys: e.Keys(), Values: append([]sdf.Attribute{}, slices.DeleteFunc(e.Attributes(), isKey)...), Blocked: data.Blocked(e)}
}

// dataRefusal gives an error its status. One that is not of the keys or the state is the other field's.
func dataRefusal(t *rules.Table, err error, keys, other string) error {
	_, ofKey := errors.AsType[sdf.KeyError](err)
	switch {
	case err == nil, errors.Is(err, sdf.ErrExists), errors.Is(err, sdf.ErrFull):
		return err
	case errors.Is(err, sdf.ErrNoEntry):
		return notFound(err.Error())
	}
	field := other
	if ofKey || errors.Is(err, sdf.ErrNotLeaf) {
		field = keys
	}
	if conceal.HasSecret(t) {
		err = errors.New(mask.Quotations(err.Error()))
	}
	return inField(field, err)
}

func (a *api) searchData(r *request) (admin.Entries, error) {
	const usual, most = 100, 1000
	page := admin.Entries{Entries: []admin.Entry{}}
	q := sdf.Query{Base: r.list("under"), After: r.list("after"), Limit: int(r.number("limit", usual, 1, most))}
	for _, term := range r.list("where") {
		column, value, whole := strings.Cut(term, "=")
		if q.Filter = append(q.Filter, sdf.Attribute{Column: column, Value: value}); !whole {
			return page, badField("where", "must be a list of COLUMN=VALUE")
		}
	}
	t, err := readableTable(r, a.node.Policy())
	if err = cmp.Or(err, r.fault); err != nil {
		return page, err
	}
	err = errStopping
	a.node.inspect(func(l *loop) {
		found, next, refused := l.sw.Data.Search(t, q)
		for i := range found {
			page.Entries = append(page.Entries, describeEntry(l.sw.Data, t, &found[i]))
		}
		page.Next, err = next, dataRefusal(t, refused, "under", "where")
	})
	return page, err
}

// entryAction is what a route does to the entry that its path names.
type entryAction func(*sdf.Function, *rules.Table, []string, []sdf.Change) (sdf.Entry, error)

func (a *api) onEntry(r *request, changes []sdf.Change, act entryAction) (entry admin.Entry, err error) {
	keys, l := r.list("keys"), a.node.loop
	if r.fault != nil {
		return entry, r.fault
	}
	err = errStopping
	l.do(func() {
		var t *rules.Table
		if t, err = readableTable(r, l.sw.Policy()); err != nil {
			return
		}
		l.sw.Attend(0)
		e, refused := act(l.sw.Data, t, keys, changes)
		if err = dataRefusal(t, refused, "keys", "changes"); err == nil {
			entry = describeEntry(l.sw.Data, t, &e)
		}
	})
	if err != nil || r.Method == http.MethodGet || r.Method == http.MethodHead {
		return entry, err
	}
	return entry, a.node.awaitSync()
}

func (a *api) readEntry(r *request) (admin.Entry, error) {
	return a.onEntry(r, nil, func(data *sdf.Function, t *rules.Table, keys []string, _ []sdf.Change) (sdf.Entry, error) {
		return data.Read(t, keys)
	})
}

func (a *api) removeEntry(r *request) (struct{}, error) {
	a.tableInPath(r)
	_, err := a.onEntry(r, nil, func(data *sdf.Function, t *rules.Table, keys []string, _ []sdf.Change) (sdf.Entry, error) {
		e, _ := data.Read(t, keys) // Remove has the same faults
		return e, data.Remove(t, keys)
	})
	return struct{}{}, err
}

func (a *api) changeEntry(act entryAction) handler {
	return answer(func(r *request) (admin.Entry, error) {
		t := a.tableInPath(r)
		body, err := readUnnoted[admin.Changes](r)
		if err != nil {
			return admin.Entry{}, err
		}
		entry, err := a.onEntry(r, body.Changes, act)
		noteJSON(r, changesForAudit(t, body.Changes, err == nil))
		return entry, err
	})
}

// tableInPath returns the table that a request names, or nil. It keeps a card's number out of the audit log.
func (a *api) tableInPath(r *request) *rules.Table {
	t, _ := dataTable(a.node.Policy(), r.PathValue("table")) // the request is refused later
	if t == nil || conceal.HasSecret(t) {
		r.action = fmt.Sprintf("%s /data/%s/%s", r.Method, url.PathEscape(r.PathValue("table")), mask.Hidden)
	}
	return t
}

// changesForAudit shows a value only if it is known not to be the secret, which a misspelt column may be.
func changesForAudit(t *rules.Table, changes []sdf.Change, accepted bool) []sdf.Change {
	noted := append([]sdf.Change{}, changes...)
	for i := range noted {
		c := &noted[i]
		isColumn := t != nil && t.Column(c.Column) >= 0
		isMisplaced := !accepted && conceal.HasSecret(t)
		if !isColumn || isMisplaced || t.Column(c.Column) == t.Secret() {
			c.Value = mask.Hidden
		}
		if !isColumn {
			c.Column = mask.Hidden
		}
	}
	return noted
}

// readableTable refuses a table with a secret to all but administrators, since its keys are card numbers.
func readableTable(r *request, p *rules.Policy) (*rules.Table, error) {
	t, err := dataTable(p, r.PathValue("table"))
	if conceal.HasSecret(t) && !r.maySeeSecrets() {
		return nil, forbidden(t.Name + " has a secret, so only an administrator may read its entries")
	}
	return t, err
}
