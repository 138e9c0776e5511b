package node

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"

	"github.com/cordboard/cordboard/dsl"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/billing"
	"github.com/cordboard/cordboard/runtime/offline"
)

const maxAdminConnections = 1024

// api is the node's HTTP server.
type api struct {
	node    *Node
	server  *http.Server
	address string
	token   string
	serving sync.RWMutex // held for reading by each request, so that the store outlives them
}

func (n *Node) serveAPI() (*api, error) {
	listener, err := n.listenAdmin()
	if err != nil {
		return nil, err
	}
	a := &api{node: n, address: listener.Addr().String()}
	if a.token, err = loadToken(filepath.Join(n.config.Data, admin.TokenFile)); err == nil {
		err = os.WriteFile(filepath.Join(n.config.Data, admin.AddressFile), []byte(a.address+"\n"), 0o600)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	a.server = &http.Server{Handler: a.routes(), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10}
	go func() { _ = a.server.Serve(netutil.LimitListener(listener, maxAdminConnections)) }() // it ends with close
	return a, nil
}

func (n *Node) listenAdmin() (net.Listener, error) {
	if n.config.Admin == "" {
		if listener, err := net.Listen("tcp", DefaultAdmin); err == nil {
			return listener, nil
		}
		return net.Listen("tcp", "127.0.0.1:0")
	}
	address, err := net.ResolveTCPAddr("tcp", n.config.Admin)
	switch {
	case err != nil:
		return nil, fmt.Errorf("admin address: %w", err)
	case !address.IP.IsLoopback() && !n.config.ExposeAdmin:
		return nil, fmt.Errorf("admin address %s is not loopback, and the token would cross the network in clear; add --expose-admin to allow that", n.config.Admin)
	}
	return net.ListenTCP("tcp", address)
}

func loadToken(path string) (string, error) {
	const shortest = 16
	if saved, _ := os.ReadFile(path); len(strings.TrimSpace(string(saved))) >= shortest {
		return strings.TrimSpace(string(saved)), nil
	}
	token := rand.Text()
	return token, os.WriteFile(path, []byte(token+"\n"), 0o600)
}

func (a *api) close() {
	a.server.Close()
	a.serving.Lock()
	_ = os.Remove(filepath.Join(a.node.config.Data, admin.AddressFile)) // a stale one is never trusted
}

func (a *api) routes() http.Handler {
	n, guarded := a.node, http.NewServeMux()
	guarded.Handle("GET /api/v1/status", answer(func(*http.Request) (admin.Status, error) { return n.Status(), nil }))
	guarded.Handle("GET /api/v1/calls", answer(func(r *http.Request) ([]admin.Call, error) {
		limit, err := queryNumber(r, "limit", 1000, 10_000)
		return n.Calls(int(limit)), err
	}))
	guarded.Handle("GET /api/v1/policy/generations", answer(func(*http.Request) ([]admin.Generation, error) { return n.Generations() }))
	guarded.Handle("POST /api/v1/policy/reload", answer(func(*http.Request) (admin.Activation, error) { return n.Reload() }))
	guarded.Handle("POST /api/v1/policy/dry-run", answer(func(*http.Request) (offline.Diff, error) { return n.DryRun() }))
	guarded.Handle("POST /api/v1/policy/rollback", answer(func(r *http.Request) (admin.Activation, error) {
		number, err := queryNumber(r, "generation", 0, 1<<53)
		if err != nil {
			return admin.Activation{}, err
		}
		return n.Rollback(number)
	}))
	guarded.Handle("POST /api/v1/numbers", answer(a.loadNumbers))
	guarded.Handle("GET /api/v1/numbers/{number}", answer(a.findNumber))
	guarded.Handle("POST /api/v1/lnp/verify", answer(a.verify))
	guarded.Handle("GET /api/v1/lnp/gaps/{number}", answer(a.findGap))
	guarded.Handle("GET /api/v1/positions", answer(func(*http.Request) ([]admin.Position, error) { return n.Positions(), nil }))
	guarded.Handle("POST /api/v1/ports/{port}/commands", answer(a.command))
	guarded.HandleFunc("GET /api/v1/ports/{port}/events", a.streamEvents)
	guarded.HandleFunc("GET /api/v1/billing", a.exportBilling)
	guarded.HandleFunc("GET /api/v1/backup", func(w http.ResponseWriter, _ *http.Request) {
		a.stream(w, "application/gzip", func(w io.Writer) error { return n.store.Backup(w, true) })
	})

	open := http.NewServeMux()
	open.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ready") })
	open.Handle("GET /metrics", n.metricsHandler())
	open.Handle("/api/", a.guard(guarded))
	return open
}

func (a *api) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		token, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		if subtle.ConstantTimeCompare([]byte(token), []byte(a.token)) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			writeJSON(w, http.StatusUnauthorized, admin.Problem{Message: "send the token from the data folder, as Authorization: Bearer TOKEN"})
			return
		}
		if a.serving.TryRLock() {
			defer a.serving.RUnlock()
			next.ServeHTTP(w, r)
		}
	})
}

func (a *api) exportBilling(w http.ResponseWriter, r *http.Request) {
	format := r.URL.Query().Get("format")
	if format == "" {
		format = billing.Formats[0]
	}
	from, err := queryNumber(r, "from", 0, 1<<63)
	if !slices.Contains(billing.Formats, format) {
		err = badField("format must be " + strings.Join(billing.Formats, " or "))
	}
	if err != nil {
		writeProblem(w, err)
		return
	}
	a.stream(w, map[bool]string{false: "text/plain; charset=utf-8", true: "application/octet-stream"}[format == "baf"], func(w io.Writer) error { return billing.Export(w, a.node.store, format, from) })
}

// stream breaks the connection on an error, so that a short download never looks whole.
func (a *api) stream(w http.ResponseWriter, contentType string, write func(io.Writer) error) {
	w.Header().Set("Content-Type", contentType)
	if err := write(w); err != nil {
		a.node.log.Warn("a download was cut short", "error", err)
		panic(http.ErrAbortHandler)
	}
}

// badField is an error in a request's parameter.
type badField string

func (b badField) Error() string { return string(b) }

// notFound says that a request's path names nothing.
type notFound string

func (n notFound) Error() string { return string(n) }

func queryNumber(r *http.Request, name string, fallback, most uint64) (uint64, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil || number > most {
		return 0, badField(fmt.Sprintf("%s must be a whole number from 0 to %d", name, most))
	}
	return number, nil
}

func answer[T any](handle func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if result, err := handle(r); err != nil {
			writeProblem(w, err)
		} else {
			writeJSON(w, http.StatusOK, result)
		}
	}
}

func writeProblem(w http.ResponseWriter, err error) {
	if faults, ok := errors.AsType[dsl.Diagnostics](err); ok {
		what := "the policy"
		if errors.Is(err, errInFile) {
			what = "the file"
		}
		writeJSON(w, http.StatusUnprocessableEntity, admin.Problem{Message: what + " has errors, and nothing was changed", Diagnostics: faults})
	} else if _, ok := errors.AsType[badField](err); ok {
		writeJSON(w, http.StatusBadRequest, admin.Problem{Message: err.Error()})
	} else if _, ok := errors.AsType[notFound](err); ok {
		writeJSON(w, http.StatusNotFound, admin.Problem{Message: err.Error()})
	} else {
		writeJSON(w, http.StatusConflict, admin.Problem{Message: err.Error()})
	}
}

func writeJSON[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}
