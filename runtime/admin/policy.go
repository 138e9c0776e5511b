package admin

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/cordboard/cordboard/runtime/offline"
)

// Generation describes a stored policy.
type Generation struct {
	Number uint64    `json:"generation"`
	Hash   string    `json:"hash"`
	Time   time.Time `json:"time"`
	Origin string    `json:"origin"`
	Active bool      `json:"active"`
}

// Activation is the outcome of a reload, a push or a rollback.
type Activation struct {
	Generation
	// Changed is false if that policy was active already.
	Changed bool `json:"changed"`
}

// Source is a whole policy: the text of each file, by its name within the folder.
type Source struct {
	Files map[string]string `json:"files"`
}

// MaxSourceSize is the most octets that a node takes of a Source, as JSON.
const MaxSourceSize = 256 << 20

// Outline is a policy's files, and the hits on its rules and tables since it was loaded.
type Outline struct {
	Generation uint64      `json:"generation"`
	Files      []string    `json:"files"`
	Rules      []RuleHits  `json:"rules"`
	Tables     []TableHits `json:"tables"`
}

// RuleHits counts the calls that a rule or trigger matched.
type RuleHits struct {
	Name    string `json:"name"`
	Point   string `json:"point"`
	Actions string `json:"actions"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	Hits    uint64 `json:"hits"`
}

// TableHits counts the look-ups that found a row. File and Line are those of its first row.
type TableHits struct {
	Name    string `json:"name"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	Rows    int    `json:"rows"`
	Reached int    `json:"rows_reached"`
	Hits    uint64 `json:"hits"`
}

// Excerpt is some lines of a policy's file.
type Excerpt struct {
	File string `json:"file"`
	// Length counts the lines of the whole file.
	Length int    `json:"length"`
	Lines  []Line `json:"lines"`
}

// Line has Hits if a row or a rule begins on it.
type Line struct {
	Number int     `json:"line"`
	Text   string  `json:"text"`
	Hits   *uint64 `json:"hits,omitempty"`
}

// Comparison is what differs between two generations: in the files, and for calls.
type Comparison struct {
	From  uint64       `json:"from"`
	To    uint64       `json:"to"`
	Files []FileChange `json:"files"`
	Calls offline.Diff `json:"calls"`
}

// FileChange is one file's unified diff.
type FileChange struct {
	File string `json:"file"`
	Diff string `json:"diff"`
	// Cut says that it goes on.
	Cut bool `json:"cut,omitempty"`
}

// Generations lists the stored policies, oldest first.
func (c *Client) Generations() ([]Generation, error) {
	return get[[]Generation](c, "/policy/generations")
}

// Reload has the node read its policy folder again.
func (c *Client) Reload() (Activation, error) {
	return ask[Activation](c, http.MethodPost, "/policy/reload")
}

// Push makes a policy the active one, and leaves the node's folder as it is.
func (c *Client) Push(policy Source) (Activation, error) {
	return postSource[Activation](c, "/policy/push", policy)
}

// DryRun asks what a push would change, or without files what a reload would.
func (c *Client) DryRun(policy Source) (offline.Diff, error) {
	return postSource[offline.Diff](c, "/policy/dry-run", policy)
}

var errSourceTooLarge = fmt.Errorf("the policy is too large to push, so nothing was sent: a node takes %d MiB of JSON; "+
	"copy it to the node's policy folder, and reload", MaxSourceSize>>20)

func postSource[T any](c *Client, path string, policy Source) (answer T, err error) {
	size := 0
	for _, text := range policy.Files {
		size += len(text)
	}
	if size > MaxSourceSize {
		return answer, errSourceTooLarge
	}
	body, _ := json.Marshal(policy) // it is all text
	if len(body) > MaxSourceSize {
		return answer, errSourceTooLarge
	}
	err = c.request(http.MethodPost, path, bytes.NewReader(body), into(&answer))
	return answer, err
}

// Rollback activates a stored generation, or with 0 the one before the active one.
func (c *Client) Rollback(generation uint64) (Activation, error) {
	return ask[Activation](c, http.MethodPost, fmt.Sprintf("/policy/rollback?generation=%d", generation))
}

// Compare asks what differs between two generations. 0 stands for the active one.
func (c *Client) Compare(from, to uint64) (Comparison, error) {
	return get[Comparison](c, fmt.Sprintf("/policy/diff?from=%d&to=%d", from, to))
}

// Outline asks for the active policy's hits.
func (c *Client) Outline() (Outline, error) { return get[Outline](c, "/policy") }

// Excerpt asks for lines of one of its files, with their hits.
func (c *Client) Excerpt(file string, from, lines int) (Excerpt, error) {
	return get[Excerpt](c, fmt.Sprintf("/policy/source?file=%s&from=%d&lines=%d", url.QueryEscape(file), from, lines))
}

// Try asks what the active policy would do with a call. No call is made.
func (c *Client) Try(q offline.Query) (offline.Trace, error) {
	return post[offline.Trace](c, "/trace", q)
}
