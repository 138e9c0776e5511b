package node_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

const (
	nodePC = 0xf51001

	// The tandem's neighbours, by routing context. Each one's point code ends in the same number.
	eo1, eo2, clec, ixc = 2, 3, 4, 5

	rc       = uint32(m3ua.TagRoutingContext)
	mode     = uint32(m3ua.TagTrafficMode)
	status   = uint32(m3ua.TagStatus)
	code     = uint32(m3ua.TagErrorCode)
	affected = uint32(m3ua.TagAffectedPointCode)
	appears  = uint32(m3ua.TagNetworkAppearance)
)

// tandem copies examples/tandem, and adds files given as names and texts in turn.
func tandem(t *testing.T, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	Must(t, os.CopyFS(folder, examples.Tandem()))
	return Write(t, folder, files...)
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// running is a node in the test's own process.
type running struct {
	*node.Node
	t      *testing.T
	config node.Config
	log    *logBuffer
}

func start(t *testing.T, policy string) *running {
	t.Helper()
	return startWith(t, node.Config{Policy: policy, Data: t.TempDir(), M3UA: "tcp://127.0.0.1:0"})
}

func startWith(t *testing.T, config node.Config) *running {
	t.Helper()
	log := &logBuffer{}
	config.Admin, config.Log = cmp.Or(config.Admin, "127.0.0.1:0"), slog.New(slog.NewTextHandler(log, nil))
	n, err := node.Start(config)
	Must(t, err)
	t.Cleanup(func() {
		if err := n.Stop(); err != nil || t.Failed() {
			t.Errorf("stopped with %v, and logged:\n%s", err, log)
		}
	})
	return &running{n, t, config, log}
}

func (r *running) restart() *running {
	r.t.Helper()
	Must(r.t, r.Stop())
	return startWith(r.t, r.config)
}

func dialAs(t *testing.T, address string, context uint32) *Peer {
	t.Helper()
	p := Dial(t, address, "")
	p.Own, p.Node = mtp3.PointCode(nodePC&^0xff|context), nodePC
	return p
}

func (r *running) dial(context uint32) *Peer {
	r.t.Helper()
	return dialAs(r.t, r.Status().Listening[0], context)
}

func (r *running) neighbour(context uint32) *Peer {
	r.t.Helper()
	p := r.dial(context)
	p.Activate(context)
	return p
}

func (r *running) awaitReach(trunk, reach string) {
	r.t.Helper()
	Eventually(r.t, trunk+" is "+reach, func() bool {
		return slices.ContainsFunc(r.Status().Trunks, func(g admin.TrunkGroup) bool { return g.Name == trunk && g.Reach == reach })
	})
}

func (r *running) file(name string) string {
	r.t.Helper()
	text, err := os.ReadFile(filepath.Join(r.config.Data, name))
	Must(r.t, err)
	return strings.TrimSpace(string(text))
}

func (r *running) client() *admin.Client {
	r.t.Helper()
	client, err := admin.Find(r.config.Data)
	Must(r.t, err)
	return client
}

// prepare makes a request such as "GET /readyz", with headers given as names and values in turn.
func (r *running) prepare(line, token, body string, headers ...string) *http.Request {
	r.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(r.t.Context(), method, "http://"+r.file(admin.AddressFile)+path, strings.NewReader(body))
	Must(r.t, err)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	for ; len(headers) > 0; headers = headers[2:] {
		request.Header.Set(headers[0], headers[1])
	}
	request.Host = request.Header.Get("Host")
	return request
}

// reply is an answer. Of a stream, its body is the first line that is not empty.
type reply struct {
	status int
	header http.Header
	body   string
}

func (r *running) send(request *http.Request) reply {
	r.t.Helper()
	response, err := http.DefaultClient.Do(request)
	Must(r.t, err)
	defer response.Body.Close()
	var body json.RawMessage
	if response.Header.Get("Content-Type") == "application/x-ndjson" {
		err = json.NewDecoder(response.Body).Decode(&body)
	} else {
		body, err = io.ReadAll(response.Body)
	}
	Must(r.t, err)
	return reply{response.StatusCode, response.Header, string(body)}
}

func (r *running) request(method, path string, withToken bool) (int, string) {
	r.t.Helper()
	token := ""
	if withToken {
		token = r.file(admin.TokenFile)
	}
	answer := r.send(r.prepare(method+" "+path, token, ""))
	return answer.status, answer.body
}

func (r *running) token(name string, role admin.Role, ports ...string) string {
	r.t.Helper()
	return must(r.client().AddToken(admin.Grant{Name: name, Role: role, Ports: ports}))(r.t).Token
}

// must takes a result with its error, as in must(f())(t).
func must[T any](result T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		Must(t, err)
		return result
	}
}

// answer sets up a call on the caller's circuit, and returns the called side's.
func answer(from, to *Peer, cic isup.CIC, called string) isup.CIC {
	from.SendISUP(isup.IAM, cic, "called", called)
	out := to.ExpectISUP(isup.IAM)
	to.SendISUP(isup.ANM, out)
	from.ExpectISUP(isup.ANM)
	return out
}

func hangUp(from, to *Peer, cic isup.CIC) {
	from.SendISUP(isup.REL, cic)
	to.SendISUP(isup.RLC, to.ExpectISUP(isup.REL, "cause", "16"))
	from.ExpectISUP(isup.RLC)
}

type bill struct {
	Sequence, Call, Generation int
	Calling, Called            string
	Estimated                  bool
}

func bills(t *testing.T, data string) (all []bill) {
	t.Helper()
	var text bytes.Buffer
	Must(t, admin.ExportBilling(&text, data, "jsonl", 0))
	for line := range bytes.Lines(text.Bytes()) {
		all = append(all, bill{})
		Must(t, json.Unmarshal(line, &all[len(all)-1]))
		if all[len(all)-1].Sequence != len(all) {
			t.Fatalf("record %d is %s", len(all), line)
		}
	}
	return all
}

func wantIn(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}
