package node_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/runtime/admin"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

const authorizingService = `trigger authorize at analysed_info { type specific_digit_string  digits 3135550  service authorize }
service authorize {
  key 72
  let code = prompt "Enter your code" digits 6 else release cause 21
  log "the code is " + code
  continue
}`

func TestWhatALineKeysAfterItsNumberIsInNoView(t *testing.T) {
	t.Parallel()
	const home, called, afterAnswer = "6192200100", "3135550100", "468253"
	for name, keyed := range map[string]struct{ ahead, prompted []string }{
		"at the prompt":       {[]string{called}, []string{markedPIN}},
		"a key at a time":     {strings.Split(called, ""), strings.Split(markedPIN, "")},
		"along with a number": {[]string{called + markedPIN}, []string{markedPIN}},
		"behind its last key": {[]string{called[:9], called[9:] + markedPIN}, []string{markedPIN}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := start(t, Write(t, example(t, "business-group"), "authorize.cord", authorizingService))
			l, far := newLookout(n), n.neighbour(2)
			lines := &seat{Client: n.client(), t: t, name: "LINES"}
			press := func(groups ...string) {
				for _, keys := range groups {
					lines.do(admin.Command{Verb: "dial", Line: home, Keys: keys})
				}
			}
			n.awaitReach("TANDEM", "reachable")
			lines.do(admin.Command{Verb: "off_hook", Line: home})
			press(keyed.ahead...)
			mediaGateway(t, n.client()).await("collect")
			press(keyed.prompted...)
			far.SendISUP(isup.ANM, far.ExpectISUP(isup.IAM, "called", called))
			far.Sync()
			press(afterAnswer)
			l.ask("POST /ports/LINES/commands", `{"command": "dial", "line": "`+home+`", "keys": "`+markedPIN+`x"}`)
			l.wantUnseen(markedPIN, afterAnswer)

			lines.do(admin.Command{Verb: "on_hook", Line: home})
			far.SendISUP(isup.RLC, far.ExpectISUP(isup.REL))
			l.wantUnseen(markedPIN, afterAnswer)
			wantIn(t, l.seen["the log"], "the code is ")
			wantIn(t, l.seen["/api/v1/billing"], `"called":"`+called+`"`)
		})
	}
}

func TestACardAsTheChargeNumberIsInNoView(t *testing.T) {
	t.Parallel()
	n := start(t, tandem(t))
	l, caller, callee := newLookout(n), n.neighbour(eo1), n.neighbour(eo2)
	n.awaitReach("EO2", "reachable")
	caller.SendISUP(isup.IAM, 1, "called", "6193300100", "calling", "6192200100", "charge", markedCard)
	callee.SendISUP(isup.ANM, callee.ExpectISUP(isup.IAM, "charge", markedCard))
	caller.ExpectISUP(isup.ANM)
	hangUp(caller, callee, 1)
	l.wantUnseen(markedLine, "67527391")
	wantIn(t, l.seen["/api/v1/billing"], `"calling":"6192200100"`)
	_, whole := n.request("GET", "/api/v1/billing", true)
	wantIn(t, whole, `"charge":"`+markedCard+`"`)
}

func TestAMaskedPINIsInNoRecordEvenForAnAdministrator(t *testing.T) {
	t.Parallel()
	const accessOffice, platform = 2, 12
	const originPC, tandemPC = mtp3.PointCode(0xfa0101), mtp3.PointCode(0xfa0102)
	const masking = "table OFCVAR {\n parmname parmval\n MASK_PINDIGS Y\n}"
	n := start(t, Write(t, example(t, "release-link"), "masking.cord", masking))
	l, caller, far := newLookout(n), n.neighbour(accessOffice), n.neighbour(platform)
	caller.Node, far.Node = originPC, originPC
	far.Own = tandemPC
	n.awaitReach("TANDEM", "reachable")
	caller.SendISUP(isup.IAM, 1, "called", "8005550100", "calling", "6192200100")
	out := far.ExpectISUP(isup.IAM)
	far.SendISUP(isup.ANM, out)
	caller.ExpectISUP(isup.ANM)
	far.SendISUP(isup.FAR, out, "facility", "13", "billnum", "1111", "pindigs", markedPIN)
	far.ExpectISUP(isup.FAA)
	hangUp(caller, far, 1)

	_, l.seen["an administrator's records"] = n.request("GET", "/api/v1/billing", true)
	wantIn(t, l.seen["an administrator's records"], `"billnum":"1111"`, `"pindigs":"XXXXXX"`)
	var backup bytes.Buffer
	Must(t, admin.Backup(&backup, n.config.Data))
	l.seen["a backup"] = string(must(io.ReadAll(must(gzip.NewReader(&backup))(t)))(t))
	l.wantUnseen(markedPIN)
}
