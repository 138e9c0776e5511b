package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
	"github.com/cordboard/cordboard/runtime/internal/in/sdf"
	"github.com/cordboard/cordboard/runtime/internal/observe/conceal"
	"github.com/cordboard/cordboard/runtime/internal/observe/mask"
)

// The routes of service data.

func (s *Server) dataTables() []admin.DataTable {
	all := []admin.DataTable{}
	for _, t := range s.node.Policies.Policy().DataTables() {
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
		names = append(names, t.Name)
		if strings.EqualFold(t.Name, name) {
			return t, nil
		}
	}
	message := fmt.Sprintf("the policy has no data table %.64q", name)
	if nearest := dsl.Nearest(fmt.Sprintf("%.64s", name), names); nearest != "" {
		message += fmt.Sprintf("; did you mean %q?", nearest)
	}
	return nil, refusal.NotFound(message)
}

// dataRefusal gives an error its status. One that is not of the keys or the state is the other field's.
func dataRefusal(t *rules.Table, err error, keys, other string) error {
	_, ofKey := errors.AsType[sdf.KeyError](err)
	_, hasStatus := errors.AsType[*refusal.Error](err)
	switch {
	case err == nil, hasStatus, errors.Is(err, sdf.ErrExists), errors.Is(err, sdf.ErrFull):
		return err
	case errors.Is(err, sdf.ErrNoEntry):
		return refusal.NotFound(err.Error())
	}
	field := other
	if ofKey || errors.Is(err, sdf.ErrNotLeaf) {
		field = keys
	}
	if conceal.HasSecret(t) {
		err = errors.New(mask.Quotations(err.Error()))
	}
	return refusal.InField(field, err)
}

func (s *Server) searchData(r *request) (admin.Entries, error) {
	const usual, most = 100, 1000
	page := admin.Entries{Entries: []admin.Entry{}}
	q := sdf.Query{Base: r.list("under"), After: r.list("after"), Limit: int(r.number("limit", usual, 1, most))}
	for _, term := range r.list("where") {
		column, value, whole := strings.Cut(term, "=")
		q.Filter = append(q.Filter, sdf.Attribute{Column: column, Value: value})
		if !whole {
			return page, refusal.BadField("where", "must be a list of COLUMN=VALUE")
		}
	}
	t, err := readableTable(r, s.node.Policies.Policy())
	if err = cmp.Or(err, r.fault); err != nil {
		return page, err
	}
	page, err = s.node.ServiceData.Search(t, q)
	return page, dataRefusal(t, err, "under", "where")
}

// onEntry does something to the entry that a request's path names.
func (s *Server) onEntry(r *request, act func(find TableFinder, keys []string) (admin.Entry, error)) (admin.Entry, error) {
	keys := r.list("keys")
	if r.fault != nil {
		return admin.Entry{}, r.fault
	}
	var t *rules.Table
	find := func(p *rules.Policy) (_ *rules.Table, err error) {
		t, err = readableTable(r, p)
		return t, err
	}
	entry, err := act(find, keys)
	if err != nil {
		return admin.Entry{}, dataRefusal(t, err, "keys", "changes")
	}
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		return entry, nil
	}
	return entry, s.node.Storage.AwaitSync()
}

func (s *Server) readEntry(r *request) (admin.Entry, error) {
	return s.onEntry(r, s.node.ServiceData.Read)
}

func (s *Server) removeEntry(r *request) (struct{}, error) {
	s.tableInPath(r)
	_, err := s.onEntry(r, s.node.ServiceData.Remove)
	return struct{}{}, err
}

// entryChange is ServiceData.Add or ServiceData.Modify.
type entryChange func(ServiceData, TableFinder, []string, []sdf.Change) (admin.Entry, error)

func (s *Server) changeEntry(change entryChange) handler {
	return answer(func(r *request) (admin.Entry, error) {
		t := s.tableInPath(r)
		body, err := readUnnoted[admin.Changes](r)
		if err != nil {
			return admin.Entry{}, err
		}
		entry, err := s.onEntry(r, func(find TableFinder, keys []string) (admin.Entry, error) {
			return change(s.node.ServiceData, find, keys, body.Changes)
		})
		noteJSON(r, changesForAudit(t, body.Changes, err == nil))
		return entry, err
	})
}

// tableInPath returns the table that a request names, or nil. It keeps a card's number out of the audit log.
func (s *Server) tableInPath(r *request) *rules.Table {
	t, _ := dataTable(s.node.Policies.Policy(), r.PathValue("table")) // the request is refused later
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
		return nil, refusal.Forbidden(t.Name + " has a secret, so only an administrator may read its entries")
	}
	return t, err
}
