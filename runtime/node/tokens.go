package node

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/features"
)

var tokenName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$`)

func (a *api) session(r *request) (admin.Session, error) {
	p := a.node.Policy()
	s := admin.Session{Name: r.holder.Name, Role: r.holder.Role, Office: p.Office.Name, Positions: []string{}, Masked: a.node.config.MaskNumbers}
	for row := range p.Table("TOPSPOS").Rows() {
		if r.holder.Works(row.Key()) {
			s.Positions = append(s.Positions, row.Key())
		}
	}
	return s, nil
}

func describeRole(g *admin.Grant) string {
	if g.Role == access.Operator {
		return "operator of " + strings.Join(g.Ports, ", ")
	}
	return string(g.Role)
}

func (a *api) addToken(r *request) (made admin.NewToken, err error) {
	if made.Grant, err = readJSON[admin.Grant](r); err != nil {
		return made, err
	}
	if err := a.checkGrant(&made.Grant); err != nil {
		return made, err
	}
	made.Created = time.Now().UTC().Truncate(time.Second)
	if made.Token, err = a.keyring.Add(made.Grant); errors.Is(err, access.ErrTaken) {
		err = inField("name", err)
	}
	return made, err
}

func (a *api) checkGrant(g *admin.Grant) error {
	switch {
	case !tokenName.MatchString(g.Name):
		return badField("name", "must be up to 64 letters, digits and any of . _ @ -")
	case slices.Contains(nonTokens, strings.ToLower(g.Name)):
		return badField("name", "has another meaning in the audit log")
	case !slices.Contains(access.Roles, g.Role):
		return badField("role", "must be read-only, operator or administrator")
	case (g.Role == access.Operator) != (len(g.Ports) > 0):
		return badField("ports", "must name an operator's ports, and no other role has any")
	}
	for i, name := range g.Ports {
		if g.Ports[i] = strings.ToUpper(name); !features.HasPort(a.node.Policy(), name) {
			return badField("ports", fmt.Sprintf("has %.64q, which is no port of the policy", name))
		}
	}
	return nil
}

func (a *api) revokeToken(r *request) (struct{}, error) {
	err := a.keyring.Revoke(r.PathValue("name"))
	if errors.Is(err, access.ErrUnknown) {
		err = notFound(err.Error())
	}
	return struct{}{}, err
}
