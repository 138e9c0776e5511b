package admin

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cordboard/cordboard/runtime/internal/billing"
	"github.com/cordboard/cordboard/runtime/offline"
	"github.com/cordboard/cordboard/store"
)

// The files in a data folder through which a running node is found.
const (
	AddressFile = "admin"
	TokenFile   = "token"
)

// ErrNotRunning says that no node has the data folder.
var ErrNotRunning = errors.New("no node is running on it")

// Client talks to one running node.
type Client struct {
	base, token string
	http        http.Client
}

// Find returns a client of the node that runs on a data folder.
func Find(data string) (*Client, error) {
	if !store.Exists(data) {
		return nil, fmt.Errorf("%s is no data folder; name the node's with --data", data)
	}
	if !store.InUse(data) {
		return nil, fmt.Errorf("data folder %s: %w", data, ErrNotRunning)
	}
	address, addressErr := os.ReadFile(filepath.Join(data, AddressFile))
	token, tokenErr := os.ReadFile(filepath.Join(data, TokenFile))
	if err := errors.Join(addressErr, tokenErr); err != nil {
		return nil, fmt.Errorf("data folder %s is in use, but by no node that is ready: %w", data, err)
	}
	c := &Client{base: "http://" + strings.TrimSpace(string(address)) + "/api/v1", token: strings.TrimSpace(string(token))}
	// No proxy may see the token, and a reload of a large policy takes a while.
	c.http.Transport = &http.Transport{
		DialContext: (&net.Dialer{Timeout: 5 * time.Second}).DialContext, ResponseHeaderTimeout: 10 * time.Minute, DisableKeepAlives: true,
	}
	return c, nil
}

// Status asks how the node is.
func (c *Client) Status() (Status, error) { return ask[Status](c, http.MethodGet, "/status") }

// Calls lists some of the calls in progress.
func (c *Client) Calls(limit int) ([]Call, error) {
	return ask[[]Call](c, http.MethodGet, fmt.Sprintf("/calls?limit=%d", limit))
}

// Generations lists the stored policies, oldest first.
func (c *Client) Generations() ([]Generation, error) {
	return ask[[]Generation](c, http.MethodGet, "/policy/generations")
}

// Reload has the node read its policy folder again. A refusal is a *Problem.
func (c *Client) Reload() (Activation, error) {
	return ask[Activation](c, http.MethodPost, "/policy/reload")
}

// DryRun asks what a reload would change.
func (c *Client) DryRun() (offline.Diff, error) {
	return ask[offline.Diff](c, http.MethodPost, "/policy/dry-run")
}

// Rollback activates a stored generation, or with 0 the one before the active one.
func (c *Client) Rollback(generation uint64) (Activation, error) {
	return ask[Activation](c, http.MethodPost, fmt.Sprintf("/policy/rollback?generation=%d", generation))
}

func ask[T any](c *Client, method, path string) (answer T, err error) {
	err = c.request(method, path, nil, into(&answer))
	return answer, err
}

func post[T, Body any](c *Client, path string, body Body) (answer T, err error) {
	text, err := json.Marshal(body)
	if err == nil {
		err = c.request(http.MethodPost, path, bytes.NewReader(text), into(&answer))
	}
	return answer, err
}

func into[T any](answer *T) func(io.Reader) error {
	return func(body io.Reader) error { return json.NewDecoder(body).Decode(answer) }
}

func (c *Client) request(method, path string, body io.Reader, read func(io.Reader) error) error {
	request, err := http.NewRequest(method, c.base+path, body)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if err != nil {
		return fmt.Errorf("cannot reach the node: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return read(response.Body)
	}
	problem := &Problem{}
	if json.NewDecoder(response.Body).Decode(problem) != nil {
		problem.Message = "the node answered " + response.Status
	}
	return problem
}

// BillingFormats lists the formats that ExportBilling takes.
func BillingFormats() []string { return billing.Formats }

// ExportBilling writes the billing records from a sequence number on, whether or not the node runs.
func ExportBilling(w io.Writer, data, format string, from uint64) error {
	return download(w, data, fmt.Sprintf("/billing?format=%s&from=%d", format, from), func(s *store.Store) error {
		return billing.Export(w, s, format, from)
	})
}

// Backup writes a copy of the store, whether or not the node runs.
func Backup(w io.Writer, data string) error {
	return download(w, data, "/backup", func(s *store.Store) error { return s.Backup(w, false) })
}

func download(w io.Writer, data, path string, stopped func(*store.Store) error) error {
	return either(data, stopped, func(c *Client) error {
		return c.request(http.MethodGet, path, nil, func(body io.Reader) error {
			_, err := io.Copy(w, body)
			return err
		})
	})
}

// either does a job through the node if it runs, and else on its store.
func either(data string, stopped func(*store.Store) error, running func(*Client) error) error {
	c, err := Find(data)
	if err == nil {
		return running(c)
	}
	if !errors.Is(err, ErrNotRunning) {
		return err
	}
	return withStore(data, stopped)
}

func withStore(data string, job func(*store.Store) error) error {
	s, err := store.Open(data)
	if err != nil {
		return err
	}
	return errors.Join(job(s), s.Close())
}
