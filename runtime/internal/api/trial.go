package api

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
	"github.com/cordboard/cordboard/runtime/internal/features/lnp"
	"github.com/cordboard/cordboard/runtime/offline"
)

// The route that tries a call.

// try puts a call through the active policy on a node of its own, so no live call is touched.
func (s *Server) try(r *request) (trace offline.Trace, _ error) {
	const firstYear, lastYear = 1971, 2200
	q, err := readJSON[offline.Query](r)
	if err != nil {
		return trace, err
	}
	p := s.node.Policies.Policy()
	if q.At.IsZero() {
		q.At = time.Now()
	}
	switch unknown := slices.IndexFunc(q.Down, func(name string) bool { return p.Trunk(name) == nil }); {
	case p.Trunk(q.Trunk) == nil:
		return trace, refusal.InField("trunk", errors.New(unknownTrunk(p, q.Trunk)))
	case unknown >= 0:
		return trace, refusal.InField("down", errors.New(unknownTrunk(p, q.Down[unknown])))
	case q.At.Year() < firstYear || q.At.Year() > lastYear:
		return trace, refusal.BadField("at", fmt.Sprintf("must be from %d to %d", firstYear, lastYear))
	}
	trace, err = offline.TraceWithoutSecrets(p, q)
	if !r.maySeeSecrets() && slices.ContainsFunc(trace.Steps, isAuthentication) {
		// A trial's node counts no wrong guesses, so each PIN could be tried in turn.
		return offline.Trace{}, refusal.Forbidden("this call has a secret checked, which only an administrator may try")
	}
	if err == nil {
		return s.noteLoadedNumber(trace, q), nil
	}
	for beginning, field := range map[string]string{"operator": "operator", "lrn": "lrn", "the message": "iam"} {
		if strings.HasPrefix(err.Error(), beginning) {
			return trace, refusal.InField(field, err)
		}
	}
	return trace, refusal.InField("fields", err)
}

func isAuthentication(s offline.TraceStep) bool {
	return strings.HasPrefix(s.Subject, "service ") && strings.HasPrefix(strings.ToLower(s.Detail), "authenticate ")
}

// noteLoadedNumber warns of a trial that a live call would not match, since it has only the policy's numbers.
func (s *Server) noteLoadedNumber(trace offline.Trace, q offline.Query) offline.Trace {
	for _, f := range q.Fields {
		number, err := dsl.NationalNumber(f.Value, false)
		if f.Name == "called" && err == nil && s.node.Portability.LRN(number) != lnp.Find(s.node.Policies.Policy(), number, 0, 0) {
			detail := fmt.Sprintf("a trial does not see loaded numbers; to a live call, this one's LRN is %s", cmp.Or(s.node.Portability.LRN(number), "none"))
			trace.Steps = slices.Insert(trace.Steps, 0, offline.TraceStep{Subject: "numbers load", Outcome: rules.Failed, Detail: detail})
		}
	}
	return trace
}
