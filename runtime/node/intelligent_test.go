package node_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// The neighbours in examples/intelligent-network, by routing context.
const city, suburb, acme = 2, 3, 4

// desk queues at any hour, unlike the example's freephone.
const desk = `trigger desk at analysed_info { type specific_digit_string  digits 700  service desk }
service desk {
  key 70
  queue "desk" lines 1 size 5 for 10m play "Please hold" else release cause 17
  connect %s
}
service ring {
  start manual
  dial call.called { answered { play "Good morning"; release cause 16 } } else done
}`

func services(t *testing.T, files ...string) string {
	t.Helper()
	return Write(t, example(t, "intelligent-network"), append(files, "desk.cord", fmt.Sprintf(desk, "3125550700"))...)
}

func mediaGateway(t *testing.T, c *admin.Client) *seat {
	return &seat{Client: c, t: t, name: "MEDIA"}
}

// reply waits for a prompt, and presses some keys at it.
func (s *seat) reply(prompt, keys string) {
	s.t.Helper()
	e := s.await("collect")
	wantIn(s.t, e.Text, prompt)
	s.do(admin.Command{Verb: "press", Keys: keys, Trunk: e.Trunk, Circuit: e.Circuit})
}

func set(column, value string) admin.Change {
	return admin.Change{Attribute: admin.Attribute{Column: column, Value: value}}
}

const card, pin = "79927398", "864297"

// longPINs makes a PIN that no other figure in a log is likely to hold.
func longPINs(t *testing.T, policy string) string {
	t.Helper()
	text := string(must(os.ReadFile(filepath.Join(policy, "calling_card.cord")))(t))
	return Write(t, policy, "calling_card.cord", strings.NewReplacer("digits(4)", "digits(6)", "digits 4", "digits 6", "1111", "135791").Replace(text))
}

func TestSuspendedServicesAndTheirDataSurviveAReloadAndAKill(t *testing.T) {
	t.Parallel()
	binary, policy, data := buildBinary(t), longPINs(t, services(t)), t.TempDir()
	p := launch(t, binary, policy, data)
	office, far, caller, gateway := p.neighbour(t, city), p.neighbour(t, suburb), p.neighbour(t, acme), mediaGateway(t, p.Client)
	office.Sync()
	must(p.AddEntry("CARDS", []string{card}, set("pin", pin), set("cents", "70")))(t)
	Must(t, p.RemoveEntry("CARDS", "12345674"))
	talking := answer(far, office, 1, "700")
	caller.SendISUP(isup.IAM, 1, "called", "700")
	caller.ExpectISUP(isup.ACM)
	caller.SendISUP(isup.IAM, 2, "called", "8005550199")
	caller.ExpectISUP(isup.ACM)
	gateway.reply("card number", card)
	gateway.await("collect")
	Write(t, policy, "desk.cord", fmt.Sprintf(desk, "3125550701"))
	must(p.Reload())(t)
	must(p.ModifyEntry("CARDS", []string{card}, admin.Change{Action: "alter", Attribute: set("cents", "5").Attribute}))(t)

	Must(t, p.Process.Kill())
	_ = p.Wait()
	p = launch(t, binary, policy, data)
	office, far, caller, gateway = p.neighbour(t, city), p.neighbour(t, suburb), p.neighbour(t, acme), mediaGateway(t, p.Client)
	if got := must(p.Entries("CARDS", admin.EntryQuery{}))(t); fmt.Sprint(got.Entries) != "[{[79927398] [{cents 75}] false}]" {
		t.Errorf("%+v", got)
	}
	gateway.reply("PIN", pin)
	if e := gateway.await("play"); e.Say != "75" {
		t.Errorf("the balance is announced as %+v", e)
	}
	office.Sync()
	far.SendISUP(isup.REL, 1)
	office.ExpectISUP(isup.REL)
	office.SendISUP(isup.RLC, talking)
	office.SendISUP(isup.ANM, office.ExpectISUP(isup.IAM, "called", "3125550700")) // as its own policy had it
	caller.ExpectISUP(isup.ANM)
}

// asking and serving make two nodes of the example: a switch, and the SCP that it connects to.
func asking(t *testing.T, address string) string {
	t.Helper()
	return longPINs(t, services(t, "scp.cord", inapPeer("SERVICES_AT", "245-16-9", "via SCP")+"link SCP { connect "+address+"  routing_context 9 }"))
}

func serving(t *testing.T) string {
	t.Helper()
	return longPINs(t, services(t, "office.cord", "office SCP { point_code 245-16-9 }\ntrunk ACME { dpc 245-16-4  cics 1  routing_context 4 }\n"+
		inapPeer("DEFAULT_SWITCH", "245-16-1", "routing_context 9")))
}

func inapPeer(parameter, pointCode, way string) string {
	return fmt.Sprintf("routeset OTHER { dpc %s  %s }\ntable INPEER { peer pcname\nOTHER OTHER }\ntable INPARM { parmname parmval\n%s OTHER }\n"+
		"table C7LOCSSN { ssname ssnumber\nINAP 241 }\n", pointCode, way, parameter)
}

func awaitSCP(t *testing.T, c *admin.Client) {
	t.Helper()
	Eventually(t, "the SCP is reachable", func() bool {
		return slices.ContainsFunc(must(c.Status())(t).Trunks, func(g admin.TrunkGroup) bool { return g.Name == "OTHER" && g.Reach == "reachable" })
	})
}

// cardCall pays for a call that the called party ends, and then hangs up.
func cardCall(caller, callee *Peer, gateway *seat, card, pin string) {
	caller.SendISUP(isup.IAM, 1, "called", "8005550199")
	caller.ExpectISUP(isup.ACM)
	gateway.reply("card number", card)
	gateway.reply("PIN", pin)
	gateway.await("play")
	gateway.do(admin.Command{Verb: "played"})
	gateway.reply("Dial", "8475550123")
	out := callee.ExpectISUP(isup.IAM, "called", "8475550123")
	callee.SendISUP(isup.ANM, out)
	caller.ExpectISUP(isup.ANM)
	hangUp(caller, callee, 1)
}

func TestASwitchAsksAnotherProcessForItsService(t *testing.T) {
	t.Parallel()
	binary := buildBinary(t)
	scp := launch(t, binary, serving(t), t.TempDir())
	ssp := launch(t, binary, asking(t, scp.address), t.TempDir())
	caller, callee := ssp.neighbour(t, city), ssp.neighbour(t, suburb)
	awaitSCP(t, ssp.Client)
	must(scp.AddEntry("CARDS", []string{card}, set("pin", pin), set("cents", "70")))(t)
	cardCall(caller, callee, mediaGateway(t, ssp.Client), card, pin)
	Eventually(t, "the SCP has charged the card for a minute", func() bool { return must(scp.Entry("CARDS", card))(t).Values[0].Value == "60" })

	Must(t, scp.Command("SERVICES", admin.Command{Verb: "start", Service: "ring", Number: "8475550124"}))
	callee.ExpectISUP(isup.IAM, "called", "8475550124")
}

func (r *running) traceAll(trunk string) uint64 {
	r.t.Helper()
	return must(r.client().StartTrace(admin.TraceRequest{Trunk: trunk}))(r.t).ID
}

func (r *running) wantNoSecret(secret string, trace uint64) {
	r.t.Helper()
	_, steps := r.request("GET", "/api/v1/calls/1", true)
	test, _ := r.replay(trace)
	var capture strings.Builder
	Must(r.t, r.client().SaveTrace(&capture, trace, admin.Pcap))
	audited := fmt.Sprint(must(r.client().Audit(100, true))(r.t), must(r.client().Audit(100, false))(r.t))
	packed := string([]byte{secret[1]<<4 | secret[0]&15, secret[3]<<4 | secret[2]&15, secret[5]<<4 | secret[4]&15})
	for _, text := range []string{steps, test, capture.String(), audited, r.log.String()} {
		if regexp.MustCompile(`(^|[^\d.])`+secret).MatchString(text) || strings.Contains(text, packed) || strings.Contains(text, fmt.Sprintf("% X", packed)) {
			r.t.Errorf("the secret is in %.4000q", text)
		}
	}
}

func TestAPINIsInNoTraceOrLog(t *testing.T) {
	t.Parallel()
	n := start(t, longPINs(t, services(t)))
	client, caller, callee, trace := n.client(), n.neighbour(city), n.neighbour(suburb), n.traceAll("CITY")
	n.awaitReach("SUBURB", "reachable")
	cardCall(caller, callee, mediaGateway(t, client), "12345674", "135791")
	for _, change := range []admin.Change{set("pin", "135791"), set("pinn", "135791"), set("pin", "135791x")} {
		if _, err := client.ModifyEntry("CARDS", []string{"12345674"}, change); (err == nil) != (change == set("pin", "135791")) {
			t.Errorf("%v: %v", change, err)
		}
	}
	n.wantNoSecret("135791", trace)
	test, _ := n.replay(trace)
	wantIn(t, test, "MEDIA does press { trunk CITY  keys 000000 }", "in place of the zeros")
}

func TestATraceOfARemoteServiceReplays(t *testing.T) {
	t.Parallel()
	scp := start(t, serving(t))
	n := start(t, asking(t, scp.Status().Listening[0]))
	caller, callee, trace := n.neighbour(city), n.neighbour(suburb), n.traceAll("CITY")
	awaitSCP(t, n.client())
	cardCall(caller, callee, mediaGateway(t, n.client()), "12345674", "135791")
	Eventually(t, "the dialogue is over", func() bool { return must(scp.client().Entry("CARDS", "12345674"))(t).Values[0].Value == "90" })
	n.wantReplayed(trace, "expect INITIAL_DP to OTHER", "OTHER sends CONNECT_TO_RESOURCE, PROMPT_AND_COLLECT", "expect APPLY_CHARGING_REPORT to OTHER")
	n.wantNoSecret("135791", trace)
	_, metrics := n.request("GET", "/metrics", false)
	wantIn(t, metrics, "cordboard_query_duration_seconds_count 1\n")
}

func TestEachCallHasItsOwnServicesSteps(t *testing.T) {
	t.Parallel()
	n := start(t, services(t))
	client, office, first, second, trace := n.client(), n.neighbour(city), n.neighbour(suburb), n.neighbour(acme), n.traceAll("CITY")
	n.traceAll("ACME")
	n.awaitReach("CITY", "reachable")
	answer(first, office, 1, "700")
	second.SendISUP(isup.IAM, 1, "called", "700")
	second.ExpectISUP(isup.ACM)
	hangUp(first, office, 1)
	office.SendISUP(isup.ANM, office.ExpectISUP(isup.IAM))
	second.ExpectISUP(isup.ANM)
	hangUp(second, office, 1)
	if steps := describe(must(client.Call(1))(t).Steps); strings.Contains(steps, "DISCONNECT_FORWARD_CONNECTION") {
		t.Errorf("the first call has the second's steps:\n%s", steps)
	}
	wantIn(t, describe(must(client.Call(2))(t).Steps), "trigger desk", "CHCGIL02T>MEDIA play", "connect 3125550700", "DISCONNECT_FORWARD_CONNECTION")
	Must(t, client.DeleteTrace(trace))

	trace = n.traceAll("SUBURB")
	Must(t, client.Command("services", admin.Command{Verb: "start", Service: "ring", Number: "8475550124"}))
	out, gateway := first.ExpectISUP(isup.IAM, "called", "8475550124"), mediaGateway(t, client)
	first.SendISUP(isup.ANM, out)
	for gateway.await("play").Text != "Good morning" {
	}
	gateway.do(admin.Command{Verb: "played"})
	first.SendISUP(isup.RLC, first.ExpectISUP(isup.REL))
	first.Sync()
	n.wantReplayed(trace, "SERVICES does start", "MEDIA does played")
}
