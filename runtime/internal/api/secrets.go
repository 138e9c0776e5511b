package api

import (
	"net/url"
	"regexp"

	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
	"github.com/cordboard/cordboard/runtime/internal/observe/mask"
)

// What keeps card numbers and PINs from the answers and the audit logs.

func (r *request) maySeeSecrets() bool { return r.holder.Role == access.Administrator }

// withoutEchoes keeps a refusal from repeating the digits that the request gave.
func (r *request) withoutEchoes(err error) error {
	status, problem := problemOf(err)
	query, _ := url.QueryUnescape(r.URL.RawQuery) // one that cannot be read is not repeated
	given := r.URL.Path + " " + query + " " + string(r.body)
	return &refusal.Error{Status: status, Field: mask.Word(problem.Field), Message: mask.Echoes(problem.Message, given)}
}

var partsOfURL = regexp.MustCompile(`[^/?&=]+`)

// concealURL is for one that was refused, where any part may be a secret in the wrong place.
func concealURL(text string) string { return partsOfURL.ReplaceAllStringFunc(text, mask.Word) }
