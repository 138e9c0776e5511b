package node_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// connect opens a connection to the admin address, and sends some text on it.
func (r *running) connect(text string) net.Conn {
	r.t.Helper()
	conn := must(net.Dial("tcp", r.file(admin.AddressFile)))(r.t)
	r.t.Cleanup(func() { conn.Close() })
	Must(r.t, conn.SetDeadline(time.Now().Add(25*time.Second))) // sooner than the node gives up on a body
	must(io.WriteString(conn, text))(r.t)
	return conn
}

func head(line, token string, headers ...string) string {
	return strings.Join(append([]string{line + " HTTP/1.1", "Host: localhost", "Authorization: Bearer " + token}, headers...), "\r\n") + "\r\n\r\n"
}

func statusOn(t *testing.T, conn net.Conn) int {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	Must(t, err)
	defer response.Body.Close()
	must(io.Copy(io.Discard, response.Body))(t)
	return response.StatusCode
}

// No body is ever sent here, so each answer shows that the node did not wait for one.
func TestABodyThatWillBeRefusedIsNotRead(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	owner, reader := n.file(admin.TokenFile), n.token("noc", "read-only")
	for _, c := range []struct {
		path, token string
		size        int64
		status      int
	}{
		{"/api/v1/policy/push", owner, 256<<20 + 1, http.StatusRequestEntityTooLarge},
		{"/api/v1/policy/dry-run", owner, 256<<20 + 1, http.StatusRequestEntityTooLarge},
		{"/api/v1/numbers", owner, 64<<30 + 1, http.StatusRequestEntityTooLarge},
		{"/api/v1/tokens", owner, 16<<10 + 1, http.StatusRequestEntityTooLarge},
		{"/api/v1/policy/push", reader, 20 << 10, http.StatusForbidden},
		{"/api/v1/policy/push", "wrong", 100, http.StatusUnauthorized},
		{"/api/v1/numbers", "", 1 << 30, http.StatusUnauthorized},
		{"/readyz", "", 100, http.StatusMethodNotAllowed},
	} {
		for _, expect := range []string{"Expect: 100-continue", "Accept: */*"} {
			conn := n.connect(head("POST "+c.path, c.token, fmt.Sprint("Content-Length: ", c.size), expect))
			if status := statusOn(t, conn); status != c.status {
				t.Errorf("%d octets to %s, with %s: %d", c.size, c.path, expect, status)
			}
		}
	}
	if status := statusOn(t, n.connect(head("POST /api/v1/policy/push", "", "Transfer-Encoding: chunked"))); status != http.StatusUnauthorized {
		t.Errorf("chunks without a token: %d", status)
	}
	endless := head("POST /api/v1/tokens", owner, "Transfer-Encoding: chunked") + "5000\r\n" + strings.Repeat(" ", 0x5000) + "\r\n"
	if status := statusOn(t, n.connect(endless)); status != http.StatusRequestEntityTooLarge {
		t.Errorf("chunks that pass the limit: %d", status)
	}
}

func TestAClientSendsNoPolicyThatIsTooLarge(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	part, files := strings.Repeat("#", 1<<20), map[string]string{}
	for i := range 257 {
		files[fmt.Sprint(i, ".cord")] = part
	}
	_, err := n.client().Push(admin.Source{Files: files})
	wantIn(t, fmt.Sprint(err), "256 MiB", "nothing was sent")
	if entries := must(n.client().Audit(1, false))(t); len(entries) > 0 {
		t.Errorf("the node got %+v", entries)
	}
}

func TestStrangersDisplaceOnlyStrangers(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	const places = 256 // which gives a request 50 ms to be read
	n.LimitConnections(2, places)
	status := head("GET /api/v1/status", n.file(admin.TokenFile))
	holder := n.connect(status)
	statusOn(t, holder)
	var strangers []net.Conn
	for range places/4 + 10 {
		for _, text := range []string{"", "GET /readyz HTTP/1.1\r\nHost: loc", head("GET /readyz", ""), head("POST /api/v1/policy/push", "", "Content-Length: 9")} {
			strangers = append(strangers, n.connect(text))
		}
	}
	must(io.WriteString(holder, status))(t)
	for what, conn := range map[string]net.Conn{"a probe": n.connect(head("GET /readyz", "")), "a new holder": n.connect(status), "the old holder": holder} {
		if got := statusOn(t, conn); got != http.StatusOK {
			t.Errorf("%s got %d", what, got)
		}
	}
	if held := n.Connections(); held > 2+places {
		t.Errorf("the node holds %d connections of %d", held, len(strangers)+3)
	}
}

func TestTokenHoldersCannotStarveAProbe(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	n.LimitConnections(2, 8)
	owner := n.file(admin.TokenFile)
	statusOn(t, n.connect(head("GET /api/v1/status", owner))) // it stays open, and is idle
	for range 2 {
		Eventually(t, "a stream has a place", func() bool {
			line := must(bufio.NewReader(n.connect(head("GET /api/v1/ports/MEDIA/events", owner))).ReadString('\n'))(t)
			return strings.Contains(line, "200")
		})
	}
	if status := statusOn(t, n.connect(head("GET /api/v1/status", owner))); status != http.StatusServiceUnavailable {
		t.Errorf("a third request got %d", status)
	}
	if status := statusOn(t, n.connect(head("GET /readyz", ""))); status != http.StatusOK {
		t.Errorf("the probe got %d", status)
	}
}

func TestAPushInChunksArrivesWhole(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	files := map[string]string{"notes.cord": strings.Repeat("# a note\n", 300_000)}
	for name, file := range n.Policy().Source() {
		files[name] = file.Text
	}
	request := n.prepare("POST /api/v1/policy/push", n.file(admin.TokenFile), string(must(json.Marshal(admin.Source{Files: files}))(t)))
	request.ContentLength = -1
	if got := n.send(request); got.status != http.StatusOK || n.Policy().Source()["notes.cord"].Text != files["notes.cord"] {
		t.Errorf("%d %s", got.status, got.body)
	}
}
