package node

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
	"github.com/cordboard/cordboard/runtime/internal/audit"
	"github.com/cordboard/cordboard/runtime/internal/console"
)

// Wrong tokens are answered at this rate a second, after a burst. A right one is never held up by them.
const guessRate, guessBurst = 10, 200

// api is the node's HTTP server.
type api struct {
	node        *Node
	server      *http.Server
	gate        *gate
	address     string
	certificate atomic.Pointer[tls.Certificate]
	renewing    sync.Mutex
	serving     sync.RWMutex // held for reading by each request, so that the store outlives them

	keyring  *access.Keyring
	guesses  *rate.Limiter
	commands *audit.Log
	answers  answerCounts
}

func (n *Node) serveAPI() (*api, error) {
	a := &api{node: n, guesses: rate.NewLimiter(guessRate, guessBurst), commands: audit.Commands(n.config.Data)}
	listener, err := n.listenAdmin()
	if err != nil {
		return nil, err
	}
	bound := *listener.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() {
		bound.IP = net.IPv4(127, 0, 0, 1)
	}
	a.address = bound.String()
	if a.keyring, err = access.Open(n.config.Data); err == nil {
		err = a.loadCertificate()
	}
	if err == nil {
		err = access.WritePrivate(filepath.Join(n.config.Data, admin.AddressFile), []byte(a.address+"\n"))
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	a.gate = newGate(listener.(*net.TCPListener), descriptorLimit())
	listener = a.gate
	if n.config.Certificate != "" {
		listener = tls.NewListener(listener, &tls.Config{
			GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return a.certificate.Load(), nil },
		})
	}
	a.server = &http.Server{
		Handler: a.handler(), ErrorLog: slog.NewLogLogger(n.log.Handler(), slog.LevelDebug),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 16 << 10,
		ConnContext: withVisitor, ConnState: a.gate.noteState,
	}
	go func() { _ = a.server.Serve(listener) }() // it ends with close
	return a, nil
}

func (n *Node) listenAdmin() (net.Listener, error) {
	if n.config.Admin == "" {
		if listener, err := net.Listen("tcp", DefaultAdmin); err == nil {
			return listener, nil
		}
		return net.Listen("tcp", "127.0.0.1:0")
	}
	return net.Listen("tcp", n.config.Admin)
}

// checkAdmin refuses an address on which tokens would cross the network in clear.
func (c *Config) checkAdmin() error {
	if (c.Certificate == "") != (c.Key == "") {
		return errors.New("TLS needs both --admin-cert and --admin-key")
	}
	if c.Admin == "" {
		return nil
	}
	address, err := net.ResolveTCPAddr("tcp", c.Admin)
	switch {
	case err != nil:
		return fmt.Errorf("admin address: %w", err)
	case !address.IP.IsLoopback() && c.Certificate == "" && !c.ExposeAdmin:
		return fmt.Errorf("admin address %s is not loopback, and tokens would cross the network in clear; "+
			"add --admin-cert and --admin-key for TLS, or --expose-admin to allow that", c.Admin)
	}
	return nil
}

// loadCertificate takes up the pair of files if they have changed, and tells the local commands what to expect.
func (a *api) loadCertificate() error {
	a.renewing.Lock()
	defer a.renewing.Unlock()
	config := &a.node.config
	published := filepath.Join(config.Data, admin.CertificateFile)
	if config.Certificate == "" {
		if err := os.Remove(published); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	pair, err := tls.LoadX509KeyPair(config.Certificate, config.Key)
	if err != nil {
		return fmt.Errorf("the admin certificate %s and its key %s: %w", config.Certificate, config.Key, err)
	}
	if old := a.certificate.Load(); old != nil && bytes.Equal(old.Certificate[0], pair.Certificate[0]) {
		return nil
	}
	a.certificate.Store(&pair)
	return access.WritePrivate(published, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}))
}

func (n *Node) renewCertificate() {
	if err := n.api.loadCertificate(); err != nil {
		n.log.Warn("the last good certificate stays in use", "error", err)
	}
}

func (a *api) close() {
	a.server.Close()
	a.serving.Lock()
	_ = os.Remove(filepath.Join(a.node.config.Data, admin.AddressFile)) // a stale one is never trusted
}

func (a *api) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ready") })
	mux.Handle("GET /metrics", a.metricsHandler())
	mux.Handle("GET /{$}", console.Handler())
	mux.Handle("GET /console/", console.Handler())
	mux.HandleFunc("GET /openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/yaml")
		fmt.Fprint(w, admin.OpenAPI)
	})
	mux.Handle("/api/", a.guarded(a.routes()))
	return a.shielded(mux)
}
