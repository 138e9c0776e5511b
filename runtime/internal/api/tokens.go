package api

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
	"github.com/cordboard/cordboard/runtime/internal/features"
	"github.com/cordboard/cordboard/runtime/internal/std"
)

// The routes of tokens.

var tokenName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$`)

func (s *Server) session(r *request) (admin.Session, error) {
	p := s.node.Policies.Policy()
	session := admin.Session{Name: r.holder.Name, Role: r.holder.Role, Office: p.Office.Name, Positions: []string{}, Masked: s.config.MaskNumbers}
	for row := range std.TOPSPOS.Rows(p) {
		if r.holder.Works(row.Key()) {
			session.Positions = append(session.Positions, row.Key())
		}
	}
	return session, nil
}

func describeRole(g *admin.Grant) string {
	if g.Role == access.Operator {
		return "operator of " + strings.Join(g.Ports, ", ")
	}
	return string(g.Role)
}

func (s *Server) addToken(r *request) (made admin.NewToken, err error) {
	made.Grant, err = readJSON[admin.Grant](r)
	if err != nil {
		return made, err
	}
	if err := s.checkGrant(&made.Grant); err != nil {
		return made, err
	}
	made.Created = time.Now().UTC().Truncate(time.Second)
	made.Token, err = s.keyring.Add(made.Grant)
	if errors.Is(err, access.ErrTaken) {
		err = refusal.InField("name", err)
	}
	return made, err
}

func (s *Server) checkGrant(g *admin.Grant) error {
	switch {
	case !tokenName.MatchString(g.Name):
		return refusal.BadField("name", "must be up to 64 letters, digits and any of . _ @ -")
	case slices.Contains(nonTokens, strings.ToLower(g.Name)):
		return refusal.BadField("name", "has another meaning in the audit log")
	case !slices.Contains(access.Roles, g.Role):
		return refusal.BadField("role", "must be read-only, operator or administrator")
	case (g.Role == access.Operator) != (len(g.Ports) > 0):
		return refusal.BadField("ports", "must name an operator's ports, and no other role has any")
	}
	for i, name := range g.Ports {
		g.Ports[i] = strings.ToUpper(name)
		if !features.HasPort(s.node.Policies.Policy(), name) {
			return refusal.BadField("ports", fmt.Sprintf("has %.64q, which is no port of the policy", name))
		}
	}
	return nil
}

func (s *Server) revokeToken(r *request) (struct{}, error) {
	err := s.keyring.Revoke(r.PathValue("name"))
	if errors.Is(err, access.ErrUnknown) {
		err = refusal.NotFound(err.Error())
	}
	return struct{}{}, err
}
