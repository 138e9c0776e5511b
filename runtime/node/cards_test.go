package node_test

import (
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/ss7/fields"
	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

// Neighbours in the example conformance/lnp, by routing context.
const cardCaller, cardDatabase = 3, 23

func TestAPINTypedFirstIsNotShownAndItsTestReplays(t *testing.T) {
	t.Parallel()
	n := start(t, example(t, "conformance/lnp"))
	l, caller, database := newLookout(n), n.neighbour(cardCaller), n.neighbour(cardDatabase)
	n.awaitReach("LIDB", "reachable")
	operator := logIn(t, n.config.Data, "OP")
	caller.SendISUP(isup.IAM, 1, "called", "2012200100", "nature", "114", "calling", "6192200100")
	caller.ExpectISUP(isup.ACM)
	operator.await("presented")
	operator.do(admin.Command{Verb: "bill", Class: "card", Number: "7391" + markedLine})
	answerQuery(t, database, "VERDICT", fields.Value{Name: "verdict", Value: "rejected"})
	operator.await("screened")
	operator.do(admin.Command{Verb: "release"})
	caller.SendISUP(isup.RLC, caller.ExpectISUP(isup.REL))

	n.wantReplayed(1, "number 20000000000000", "expect SCREEN to LIDB")
	l.wantUnseen("739161", markedLine)
}

func TestACardKeyedAsTheCalledNumberStaysHiddenAfterARestart(t *testing.T) {
	t.Parallel()
	n := start(t, example(t, "conformance/lnp"))
	caller := n.neighbour(cardCaller)
	operator := logIn(t, n.config.Data, "OP")
	caller.SendISUP(isup.IAM, 1, "called", "2012200100", "nature", "114", "calling", "6192200100")
	operator.await("presented")
	operator.do(admin.Command{Verb: "key", Party: "called", Number: markedCard}, admin.Command{Verb: "outpulse"})
	operator.await("failed")
	Must(t, n.Stop())

	n = startWith(t, n.config)
	l := newLookout(n)
	operator = logIn(t, n.config.Data, "OP")
	operator.await("presented")
	operator.do(admin.Command{Verb: "outpulse"})
	operator.await("failed")
	wantIn(t, l.read("/api/v1/calls").body, `"called":"XXXXXXXXXXXXXX"`)
	l.read("/api/v1/calls/1")
	operator.do(admin.Command{Verb: "release"})
	Eventually(t, "the call is billed", func() bool { return strings.Contains(l.read("/api/v1/billing").body, `"operator":"OP"`) })
	l.seen["the log"] = n.log.String()
	for where, text := range l.seen {
		if strings.Contains(text, markedLine) {
			t.Errorf("%s has the card: %s", where, text)
		}
	}
}

func TestNoCommentBesideASecretTableShowsDigits(t *testing.T) {
	t.Parallel()
	const cards = `# lost: 31975326
table CARDS { # was 49173524
  card pin cents
  58627431 2468 100
} # and 68135724
# spare card 55511122 pin 915386
service greet {
  key 72
  log "desk #4100" # or 86421357
  release cause 16
}`
	l := newLookout(start(t, services(t, "cards.cord", cards)))
	source := l.read("/api/v1/policy/source?file=cards.cord").body
	wantIn(t, source, "# lost: XXXXXXXX", "# was XXXXXXXX", "# and XXXXXXXX", "# spare card XXXXXXXX pin XXXXXX", "# or XXXXXXXX")
	wantIn(t, source, "desk #4100", "key 72")
}
