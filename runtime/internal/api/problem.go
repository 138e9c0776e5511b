package api

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
)

// How an error becomes an answer.

func (s *Server) refuse(w http.ResponseWriter, err error) {
	status, problem := problemOf(err)
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	s.send(w, status, jsonReply(problem))
}

func problemOf(err error) (int, admin.Problem) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return http.StatusRequestEntityTooLarge, admin.Problem{Field: "body", Message: "body too large: this request's limit is " + describeSize(tooLarge.Limit)}
	}
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		what := "the policy"
		if errors.Is(err, errInFile) {
			what = "the file"
		}
		return http.StatusUnprocessableEntity, admin.Problem{Message: what + " has errors, and nothing was changed", Diagnostics: faults}
	}
	if r, ok := errors.AsType[*refusal.Error](err); ok {
		return r.Status, admin.Problem{Field: r.Field, Message: r.Message}
	}
	return http.StatusConflict, admin.Problem{Message: err.Error()}
}

func describeSize(octets int64) string {
	switch {
	case octets >= 1<<30:
		return fmt.Sprintf("%d GiB", octets>>30)
	case octets >= 1<<20:
		return fmt.Sprintf("%d MiB", octets>>20)
	}
	return fmt.Sprintf("%d KiB", octets>>10)
}
