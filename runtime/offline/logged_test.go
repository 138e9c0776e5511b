package offline

import (
	"fmt"
	"testing"

	. "github.com/cordboard/cordboard/runtime/internal/testkit"
)

func TestALoggedRowLosesOnlyKeysThatMayBeSecrets(t *testing.T) {
	const policy = `data CARDS { key card digits(8)  secret pin digits(4) }
		data NOTES { key n digits  text text optional  calling digits optional  dialled digits optional }
		schema OWNERS { key n digits  account digits }
		trigger t at analysed_info { type specific_digit_string  digits 7  service first }
		service first { key 1; %s; run s }
		service s {
			key 2
			let keys = prompt 1 digits 4 else release cause 28
			log "got " + keys + " from " + call.calling into NOTES[1]
			%s
			run last
		}
		service last { key 3; %s; release cause 16 }`
	const steps = `EO sends IAM { called 7025550100  calling 2025550100 }; expect ACM to EO
		MEDIA does press { keys 0100 }; expect REL to EO
		expect entry NOTES 1 { text "got %s from 2025550100"  calling 2025550100  dialled 7025550100 }`
	const nothing, checksCard = "let x = 1", "authenticate CARDS[call.called] with call.carrier else { }"
	for _, c := range []struct{ name, before, within, after, want string }{
		{"no secret", nothing, nothing, nothing, "0100"},
		{"the caller pays", nothing, "charge to call.calling", nothing, "0100"},
		{"the caller's account pays", nothing, "let o = translate OWNERS[call.calling] else run last; charge to o.account", nothing, "0100"},
		{"keys are an amount", nothing, "charge to call.calling cents int(keys)", nothing, "0100"},
		{"a secret table", nothing, checksCard, nothing, "0000"},
		{"a secret table before", checksCard, nothing, nothing, "0000"},
		{"a secret table after", nothing, nothing, checksCard, "0000"},
		{"keys pay", nothing, `let account = "9" + keys; charge to account`, nothing, "0000"},
		{"keys pay later", nothing, "set redirecting = keys", "charge to call.redirecting", "0000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			suite, err := smallSuite(t, fmt.Sprintf(policy, c.before, c.within, c.after), fmt.Sprintf(steps, c.want))
			Must(t, err)
			mustPass(t, suite, Options{})
		})
	}
}
