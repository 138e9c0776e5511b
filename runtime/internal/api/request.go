package api

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/api/refusal"
)

// The limits on what a client sends.
const (
	maxRequestSize = 16 << 10
	maxPolicySize  = admin.MaxSourceSize
	maxNumbersSize = 64 << 30
	// uploadPatience is how long a file may pause.
	uploadPatience = 5 * time.Minute

	maxID = 1 << 53 // which JavaScript can still hold
)

// request is one that has a token.
type request struct {
	*http.Request
	response http.ResponseWriter
	holder   *access.Holder
	query    url.Values
	// fault is the first parameter that could not be read.
	fault error
	// body is a small one, once it has been read.
	body []byte
	// detail goes into the audit log. So does action, if it is set, in place of the method and the URL.
	action, detail string
}

func (r *request) readQuery(known []string) (err error) {
	r.query, err = url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return refusal.BadField("query", "cannot be read: "+err.Error())
	}
	for name, values := range r.query {
		if !slices.Contains(known, name) {
			return refusal.BadField(name, "is no parameter of this request, which takes "+cmp.Or(strings.Join(known, ", "), "none"))
		}
		if len(values) > 1 {
			return refusal.BadField(name, "is given twice")
		}
	}
	return nil
}

// number reads a parameter of the path or the query.
func (r *request) number(name string, usual, least, most uint64) uint64 {
	text := cmp.Or(r.PathValue(name), r.query.Get(name))
	if text == "" {
		return usual
	}
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil || number < least || number > most {
		r.fault = cmp.Or(r.fault, refusal.BadField(name, fmt.Sprintf("must be a whole number from %d to %d", least, most)))
	}
	return number
}

// list reads a parameter of the path or the query as a line of CSV.
func (r *request) list(name string) []string {
	text := cmp.Or(r.PathValue(name), r.query.Get(name))
	if text == "" {
		return nil
	}
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(lines) != 1 {
		r.fault = cmp.Or(r.fault, refusal.BadField(name, "must be a list with commas, where an item that has a comma or a quote is quoted as in CSV"))
		return nil
	}
	return lines[0]
}

func (r *request) id(name string) uint64 { return r.number(name, 0, 0, maxID) }

func (r *request) flag(name string) bool {
	text := r.query.Get(name)
	if text != "" && text != "true" && text != "false" {
		r.fault = cmp.Or(r.fault, refusal.BadField(name, "must be true or false"))
	}
	return text == "true"
}

// upload returns a body that may be large, and slow.
func (r *request) upload(limit int64) io.Reader {
	body := &patientReader{body: http.MaxBytesReader(r.response, r.Body, limit), control: http.NewResponseController(r.response), ended: r.ContentLength == 0}
	if r.ContentLength < 0 && limit <= maxPolicySize {
		return gather(body)
	}
	return body
}

// gather reads a body of unknown length before any of it is decoded. One that is too large then costs its
// limit in memory, and not the several times that which a decoder's growing buffer would.
func gather(body io.Reader) io.Reader {
	const blockSize = 1 << 20
	var blocks []io.Reader
	for {
		block := bytes.NewBuffer(make([]byte, 0, blockSize+bytes.MinRead))
		size, err := block.ReadFrom(io.LimitReader(body, blockSize))
		if err != nil {
			return failedReader{err}
		}
		blocks = append(blocks, block)
		if size < blockSize {
			return io.MultiReader(blocks...)
		}
	}
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }

type patientReader struct {
	body    io.Reader
	control *http.ResponseController
	ended   bool // a deadline would now cancel the request
}

func (p *patientReader) Read(b []byte) (int, error) {
	if !p.ended {
		_ = p.control.SetReadDeadline(time.Now().Add(uploadPatience)) // a failure shows in the read
	}
	n, err := p.body.Read(b)
	p.ended = p.ended || err != nil
	return n, err
}

// readJSON reads a small body, and notes it for the audit log. An empty one is the zero T.
func readJSON[T any](r *request) (T, error) {
	body, err := readUnnoted[T](r)
	if err == nil {
		noteJSON(r, body)
	}
	return body, cmp.Or(r.fault, err)
}

// readUnnoted is readJSON for a body that may hold a secret.
func readUnnoted[T any](r *request) (body T, err error) {
	r.body, err = io.ReadAll(http.MaxBytesReader(r.response, r.Body, maxRequestSize))
	if err != nil {
		return body, unreadableBody(err)
	}
	return decodeJSON[T](bytes.NewReader(r.body))
}

func noteJSON[T any](r *request, detail T) {
	text, _ := json.Marshal(detail) // it came as JSON
	r.detail = string(text)
}

func decodeJSON[T any](from io.Reader) (body T, _ error) {
	decoder := json.NewDecoder(from)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&body)
	if err == nil {
		if _, err = decoder.Token(); err == nil {
			return body, refusal.BadField("body", "goes on after its JSON value")
		}
	}
	if errors.Is(err, io.EOF) {
		return body, nil
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return body, refusal.BadField(cmp.Or(wrong.Field, "body"), fmt.Sprintf("must be %s, and not this %.40s", describeType(wrong.Type), wrong.Value))
	}
	if name, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return body, refusal.BadField(strings.Trim(name, `"`), "is no field of this request")
	}
	return body, unreadableBody(err)
}

func unreadableBody(err error) error {
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return err
	}
	return refusal.BadField("body", "is not the JSON that was expected: "+err.Error())
}

func describeType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "a list"
	case reflect.Struct, reflect.Map:
		return "an object"
	default:
		return "a whole number within its range"
	}
}
