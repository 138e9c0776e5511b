package node_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/m3ua"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/observe/dialogue"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
	"github.com/cordboard/cordboard/runtime/node"
)

// Marker digits, which no other figure is likely to hold.
const (
	markedLine = "6195586752"
	markedCard = markedLine + "7391"
	markedPIN  = "975318"
)

// lookout gathers all that a node shows to anyone but an administrator who asks for its data.
type lookout struct {
	*running
	reader string
	seen   map[string]string // by where it was seen
}

func newLookout(n *running) *lookout {
	must(n.client().StartTrace(admin.TraceRequest{}))(n.t)
	return &lookout{n, n.token("noc", "read-only"), map[string]string{}}
}

// ask sends an administrator's request, and keeps the text of a refusal.
func (l *lookout) ask(line, body string) int {
	got := l.send(l.prepare(strings.Replace(line, " ", " /api/v1", 1), l.file(admin.TokenFile), body))
	if got.status != http.StatusOK {
		l.seen[fmt.Sprintf("refusal %d", len(l.seen))] = got.body
	}
	return got.status
}

func (l *lookout) read(path string) reply {
	got := l.send(l.prepare("GET "+path, l.reader, ""))
	l.seen[path] = got.body
	return got
}

func (l *lookout) readEverything() {
	var outline admin.Outline
	Must(l.t, json.Unmarshal([]byte(l.read("/api/v1/policy").body), &outline))
	paths := []string{"calls?ended=true", "billing?format=csv", "billing?format=baf", "policy/diff?from=1"}
	for _, file := range outline.Files {
		paths = append(paths, "policy/source?file="+file)
	}
	for call := range l.Status().Attempts + 1 {
		paths = append(paths, fmt.Sprintf("calls/%d", call+1))
	}
	for pattern := range node.Routes() {
		if path, isRead := strings.CutPrefix(pattern, "GET /"); isRead {
			path, _, _ = strings.Cut(strings.Replace(path, "{table}", "CARDS", 1), "?")
			paths = append(paths, regexp.MustCompile(`{\w+}`).ReplaceAllString(path, "1"))
		}
	}
	for _, path := range paths {
		l.read("/api/v1/" + path)
	}
	l.read("/metrics")
	l.seen["the log"] = l.log.String()
	for _, entry := range must(os.ReadDir(l.config.Data))(l.t) {
		if text, err := os.ReadFile(filepath.Join(l.config.Data, entry.Name())); err == nil { // the store is in folders
			l.seen[entry.Name()] = string(text)
		}
	}
}

// spellings are a marker as text and in BCD, each as octets and in hexadecimal.
func spellings(marker string) []string {
	var bcd []byte
	for i := 0; i+1 < len(marker); i += 2 {
		bcd = append(bcd, marker[i+1]<<4|marker[i]&15)
	}
	return []string{marker, string(bcd), fmt.Sprintf("% X", bcd), fmt.Sprintf("% X", marker), fmt.Sprintf("%X", marker)}
}

// incidental matches times, hashes and the runtime's metrics, whose digits are as good as random.
var incidental = regexp.MustCompile(`:\d\d\.\d+|[0-9a-f]{64}|(?m)^(go|process)_.*|"cpu_seconds":[\d.]+`)

func (l *lookout) wantUnseen(markers ...string) {
	l.t.Helper()
	l.readEverything()
	for where, text := range l.seen {
		text = incidental.ReplaceAllString(text, "")
		for _, marker := range markers {
			for _, spelt := range spellings(marker) {
				if at := strings.Index(text, spelt); at >= 0 {
					l.t.Errorf("%s has %s in %q", where, marker, text[max(0, at-150):min(len(text), at+50)])
				}
			}
		}
	}
}

// answerQuery plays a database, and returns what it was asked.
func answerQuery(t *testing.T, database *Peer, kind string, values ...fields.Value) dialogue.Message {
	t.Helper()
	data := database.Expect(m3ua.DATA)
	query := must(data.ProtocolData())(t)
	answer := dialogue.Message{Kind: kind, Values: values}
	payload := must(answer.Compose(database.Own, database.Node, query.Payload))(t)[0]
	m := mtp3.Message{OPC: database.Own, DPC: database.Node, Service: mtp3.SCCP, Network: query.Network, Payload: payload}
	Must(t, database.Write(m3ua.Begin(nil, m3ua.DATA).ProtocolData(m).End()))
	return dialogue.Describe(query.Payload)
}

func TestAnOperatorsMistakesShowNoCard(t *testing.T) {
	t.Parallel()
	const incoming, lidb = 3, 23
	n := start(t, example(t, "conformance/lnp"))
	l, caller, database := newLookout(n), n.neighbour(incoming), n.neighbour(lidb)
	n.awaitReach("LIDB", "reachable")
	operator := logIn(t, n.config.Data, "OP")
	caller.SendISUP(isup.IAM, 1, "called", "2012200100", "nature", "114", "calling", "6192200100")
	operator.await("presented")
	operator.do(admin.Command{Verb: "bill", Class: "CARD", Number: "619 558 6752 7391"})
	if query := answerQuery(t, database, "VERDICT", fields.Value{Name: "verdict", Value: "accepted"}); query.Get("number") != markedCard {
		t.Errorf("the database was asked %v", query.Values)
	}
	operator.await("screened")
	operator.do(admin.Command{Verb: "key", Party: "called", Number: markedCard}, admin.Command{Verb: "outpulse"})
	operator.await("failed")

	for _, typed := range []string{markedCard + "#", markedCard, markedPIN, "619 558 6752 7391#", markedPIN + "x"} {
		for _, form := range []string{
			`{"command": "bill", "class": "third", "number": %q}`,
			`{"command": "bill", "class": "crad", "number": %q}`,
			`{"command": "bil", "class": "card", "number": %q}`,
			`{"command": "cancel", "class": "card", "number": %q}`,
			`{"command": "bill", "class": "card", "numbr": %q}`,
			`{"command": "bill", "class": "card", "number": %s}`,
			`{"command": "bill", "class": "card", "number": %q`,
			`{"command": "bill", "cents": %s}`,
			`{"command": "key", "party": "pindig", "number": %q}`,
			`{"command": "key", "party": "pindigs", "number": %q}`,
			`{"command": "key", "party": "billnum", "number": %q}`,
			`{"command": "key", "party": "room", "number": %q}`,
			`{"command": "key", "party": "calling", "number": %q}`,
			`{"command": "key", "party": "called", "number": %q}`,
			`{"command": "requeue", "queue": %q}`,
			`{"command": "outpulse", "ogt": %q}`,
			`{"command": %q}`,
			`{%q: "card"}`,
		} {
			l.ask("POST /ports/OP/commands", fmt.Sprintf(form, typed))
		}
		for _, field := range strings.Fields("party class purpose queue ogt signal prefix number calling carrier oli trunk keys text service line vmsr") {
			l.ask("POST /ports/OP/commands", fmt.Sprintf(`{"command": "coin", %q: %q}`, field, typed))
		}
	}
	for _, line := range []string{"POST /ports/OP/commands?number=%s", "POST /ports/OP/commands?%s", "POST /ports/%s/commands", "POST /trunks/%s/block"} {
		l.ask(fmt.Sprintf(line, markedCard), `{"command": "bill"}`)
	}
	delete(l.seen, fmt.Sprintf("refusal %d", len(l.seen)-1)) // a trunk group's name is no secret to its sender
	l.ask("POST /traces", fmt.Sprintf(`{"number": %q}`, markedCard))

	operator.do(admin.Command{Verb: "key", Party: "called", Number: "0" + markedCard}, admin.Command{Verb: "outpulse"}) // when the record is full
	l.readEverything()
	operator.do(admin.Command{Verb: "release"})
	caller.ExpectISUP(isup.ACM)
	Eventually(t, "the call is billed", func() bool { return strings.Contains(l.read("/api/v1/billing").body, `"class":"card"`) })

	l.wantUnseen(markedLine, "67527391", "6752 7391", markedPIN)
	wantIn(t, l.seen["/api/v1/calls/1"], "SCREEN", "a third number has ten digits", "2012200100")
	wantIn(t, l.seen["audit-ports.log"], `{\"command\":\"bill\",\"class\":\"third\"}`, "use bill")
	_, whole := n.request("GET", "/api/v1/billing", true)
	wantIn(t, whole, `"billed":"`+markedLine+`"`)
}

const chattyService = `trigger chatty at analysed_info { type specific_digit_string  digits 701  service chatty }
service chatty {
  key 71
  let code = prompt "Enter your code" digits 6 else release cause 21
  log "the code is " + code
  play 10 say code
  release cause 16
}`

func TestAServicesCardsAreInNoViewOfIt(t *testing.T) {
	t.Parallel()
	const rowCard, rowPIN, retired, fileCard, filePIN = "58627431", "246813", "31975326", "49173524", "681357"
	policy := longPINs(t, services(t, "chatty.cord", chattyService))
	n := start(t, policy)
	l, caller, callee, gateway := newLookout(n), n.neighbour(city), n.neighbour(suburb), mediaGateway(t, n.client())
	n.awaitReach("SUBURB", "reachable")

	cards := "table CARDS {\n  card pin cents\n  # " + retired + " 1\n  " + rowCard + " %s 100\n}\ntable CARDS from \"cards.csv\"\n"
	Write(t, policy, "cards.csv", "card,pin\n"+fileCard+","+filePIN+"\n")
	for _, faulty := range []string{rowPIN + "9", rowPIN + " 1\n" + rowCard + " " + rowPIN} {
		Write(t, policy, "cards.cord", fmt.Sprintf(cards, faulty))
		if status := l.ask("POST /policy/reload", ""); status != http.StatusUnprocessableEntity {
			t.Errorf("a faulty row gives %d", status)
		}
	}
	Write(t, policy, "cards.cord", fmt.Sprintf(cards, rowPIN))
	l.seen["the dry run"] = fmt.Sprint(must(n.DryRun())(t))
	must(n.Reload())(t)

	must(n.client().AddEntry("CARDS", []string{card}, set("pin", pin), set("cents", "70")))(t)
	for _, path := range []string{"CARDS/" + card, "CRADS/" + card, "CARDS/" + card + "," + pin, "CARDS/" + card + "x", card + "/" + pin, "CARDS/" + card + "?pin=" + pin} {
		for _, change := range []string{`"column": "pinn", "value": "%s"`, `"column": "cents", "value": "%s"`, `"column": "%s"`, `"column": "pin", "value": %s`, `"action": "%s", "column": "pin"`} {
			l.ask("PATCH /data/"+path, `{"changes": [{`+fmt.Sprintf(change, pin)+`}]}`)
		}
	}
	l.ask("DELETE /data/CARDS/"+fileCard, "")

	cardCall(caller, callee, gateway, rowCard, rowPIN)
	caller.SendISUP(isup.IAM, 2, "called", "701")
	gateway.await("collect")
	for _, key := range markedPIN {
		gateway.do(admin.Command{Verb: "press", Keys: string(key)})
	}
	if said := gateway.await("play").Say; said != "digits "+markedPIN {
		t.Errorf("the gateway is to say %q", said)
	}
	gateway.do(admin.Command{Verb: "played"})
	Eventually(t, "the service has logged", func() bool { return strings.Contains(n.log.String(), "the code is ") })

	trial := fmt.Sprintf(`{"trunk": "CITY", "fields": [{"name": "called", "value": "8005550199"}], "keys": [%q, %q, "8475550123"]}`, rowCard, rowPIN)
	if got := n.send(n.prepare("POST /api/v1/trace", l.reader, trial)); got.status != http.StatusForbidden {
		t.Errorf("a reader may guess a PIN: %d", got.status)
	}
	l.seen["the trial"] = n.send(n.prepare("POST /api/v1/trace", n.file(admin.TokenFile), trial)).body

	l.wantUnseen(card, pin, rowCard, rowPIN, retired, fileCard, filePIN, markedPIN, "12345674", "135791")
	wantIn(t, l.seen["the trial"], `"value":"8475550123"`)
	wantIn(t, l.seen["/api/v1/calls/1"], "8475550123")
	wantIn(t, l.seen["/api/v1/policy/source?file=cards.cord"], "card pin cents", "XXXXXXXX XXXXXX XXX")
	wantIn(t, l.seen["/api/v1/data/CARDS"], "only an administrator")
	wantIn(t, l.seen["the log"], "cards.cord:4:")
}

func TestARemoteServicesCardIsInNoCapture(t *testing.T) {
	t.Parallel()
	scp := start(t, serving(t))
	n := start(t, asking(t, scp.Status().Listening[0]))
	l, caller, callee := newLookout(n), n.neighbour(city), n.neighbour(suburb)
	awaitSCP(t, n.client())
	cardCall(caller, callee, mediaGateway(t, n.client()), "12345674", "135791")
	Eventually(t, "the call is billed", func() bool { return strings.Contains(l.read("/api/v1/billing").body, `"billed":"XXXXXXXX"`) })
	l.wantUnseen("12345674", "135791")
	wantIn(t, l.seen["/api/v1/calls/1"], "FURNISH_CHARGING_INFORMATION")
}

func TestSignalledCodesAreInNoView(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	l, caller, callee := newLookout(n), n.neighbour(eo1), n.neighbour(eo2)
	n.awaitReach("EO2", "reachable")
	codes := []string{"called", "6193300100", "billnum", markedCard, "pindigs", markedPIN, "authorization", pin}
	caller.SendISUP(isup.IAM, 1, codes...)
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM, "billnum", markedCard, "pindigs", markedPIN))
	caller.ExpectISUP(isup.ANM)

	whole := caller.ISUP(isup.FAR, 1, "pindigs", markedPIN, "billnum", markedCard)
	var data m3ua.Message
	Must(t, data.Decode(whole))
	cut := must(data.ProtocolData())(t)
	cut.Payload = cut.Payload[:len(cut.Payload)-2]
	Must(t, caller.Write(m3ua.Begin(nil, m3ua.DATA).ProtocolData(cut).End()))
	caller.Sync()
	l.ask("POST /ports/MEDIA/commands", fmt.Sprintf(`{"command": "press", "trunk": "EO1", "circuit": 1, "keys": %q}`, markedPIN))
	l.wantUnseen(markedLine, markedPIN, pin)
}
