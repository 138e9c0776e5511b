package dsl

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// numberRole is what a column of a file of ported numbers holds.
type numberRole uint8

const (
	unreadColumn numberRole = iota
	numberColumn
	blockColumn // NPA-NXX-X, or X alone
	firstColumn // of a range
	lastColumn
	lrnColumn
	actionColumn
	npaColumn
	nxxColumn
	npaNXXColumn
	// These names are too common to count beside a plainer one.
	fromColumn
	toColumn
	lineColumn
	thousandsColumn
	numberRoles
)

const numberWord = `(?:tn|dn|did|number|line)`

// columnNames matches the names that files have for each role, in lower case and with only their letters.
var columnNames = [numberRoles]*regexp.Regexp{
	numberColumn:    wholeName(`tn|dn|did|mdn|msisdn|(?:ported|telephone|phone|directory)?number|phone|telephone|portedtn|tnrange|numberrange`),
	blockColumn:     wholeName(`npanxxx|block|blockid|(?:thousands?|pool)block`),
	firstColumn:     wholeName(`(?:start|starting|from|first|begin|low)` + numberWord + `|(?:range|` + numberWord + `)(?:start|from|first|begin|low)`),
	lastColumn:      wholeName(`(?:end|ending|to|last|thru|through|high)` + numberWord + `|(?:range|` + numberWord + `)(?:end|to|last|thru|high)`),
	lrnColumn:       wholeName(`(?:new)?(?:lrn|rn|(?:location)?routingnumber)`),
	actionColumn:    wholeName(`action|operation|downloadreason`),
	npaColumn:       wholeName(`npa|areacode`),
	nxxColumn:       wholeName(`nxx|officecode`),
	npaNXXColumn:    wholeName(`npanxx`),
	fromColumn:      wholeName(`from|start|first`),
	toColumn:        wholeName(`to|end|last|thru|through`),
	lineColumn:      wholeName(`line|linenumber|xxxx|station`),
	thousandsColumn: wholeName(`x|thousands?`),
}

func wholeName(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }

func lettersOf(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func roleOf(name string) numberRole {
	const mostDigits = 2 // as in TN10
	if strings.HasPrefix(name, "_") || len(onlyDigits(name)) > mostDigits {
		return unreadColumn
	}
	letters := lettersOf(name)
	return numberRole(max(0, slices.IndexFunc(columnNames[:], func(names *regexp.Regexp) bool { return names != nil && names.MatchString(letters) })))
}

// numberShapes knows only the names that mark a line as a header.
func numberShapes(name string) (ColumnShape, bool) {
	switch roleOf(name) {
	case numberColumn, blockColumn, firstColumn, npaColumn, npaNXXColumn:
		return ColumnShape{Takes: resemblesNumber, Numeric: true, Key: true}, true
	case lastColumn, lrnColumn, nxxColumn:
		return ColumnShape{Takes: resemblesNumber, Numeric: true}, true
	case actionColumn:
		return ColumnShape{Takes: func(text string) bool { return actions[strings.ToLower(text)] != unknownAction }}, true
	default:
		return ColumnShape{}, false
	}
}

type action uint8

const (
	unknownAction action = iota
	portAction
	deleteAction
)

// actions has NPAC's download reasons, and words.
var actions = func() map[string]action {
	all := map[string]action{"": portAction}
	for word := range strings.FieldsSeq("0 2 3 a add added new insert m modify modified u update updated") {
		all[word] = portAction
	}
	for word := range strings.FieldsSeq("1 d del delete deleted remove removed disconnect disconnected") {
		all[word] = deleteAction
	}
	return all
}()
