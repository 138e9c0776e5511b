package billing

import (
	"strings"

	"github.com/cordboard/cordboard/runtime/internal/observe/mask"
)

// WithoutSecrets returns the records with each card number, PIN and authorization code crossed out.
func WithoutSecrets(records Records) Records {
	return func(visit func(*record) error) error {
		return records(func(r *record) error {
			shown := *r
			hideSecrets(&shown)
			return visit(&shown)
		})
	}
}

func hideSecrets(r *record) {
	hideChargedCard(r)
	// Only an operator's own classes are known to bill a telephone number. A service may bill anything.
	isBilledToLine := r.Operator != "" && (r.Class == "third" || r.Class == "collect")
	if !isBilledToLine && r.Billed != r.Calling && r.Billed != r.Called {
		r.Billed = crossed(r.Billed)
	}
	r.Authorization = crossed(r.Authorization)
	r.Furnished = crossed(r.Furnished)
	if r.Operator != "" {
		hideKeyedNumbers(r)
	}
	if r.Link == nil {
		return
	}
	l := *r.Link
	for _, field := range []*string{&l.BillingNumber, &l.PIN, &l.AccountCode, &l.Billed} {
		*field = crossed(*field)
	}
	for _, field := range []*string{&l.Room, &l.Guest} {
		*field = mask.Word(*field)
	}
	if !mask.IsTelephoneNumber(l.UniversalAccess) {
		l.UniversalAccess = crossed(l.UniversalAccess)
	}
	r.Link = &l
}

// hideChargedCard covers a charge number that is longer than a line's. A platform may bill a card by it.
func hideChargedCard(r *record) {
	const lineDigits = 10
	card := r.Charge
	if len(card) <= lineDigits || mask.IsTelephoneNumber(card) {
		return
	}
	for _, number := range []*string{&r.Charge, &r.Calling, &r.Originating} {
		if *number == card {
			*number = crossed(card)
		}
	}
}

// hideKeyedNumbers covers a card that was keyed as the called number.
func hideKeyedNumbers(r *record) {
	for _, number := range []*string{&r.Dialled, &r.Called, &r.Terminating} {
		if !mask.IsTelephoneNumber(*number) {
			*number = crossed(*number)
		}
	}
}

func crossed(text string) string { return strings.Repeat("X", len(text)) }
