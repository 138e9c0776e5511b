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

// watchedColumn is one that a load does not read. A row is refused if its cell there could change what the row means.
type watchedColumn struct {
	// ignored says that its name begins with _, or that it is read after all.
	ignored bool
	// mayHoldNumbers says that its name tells its numbers from the row's own.
	mayHoldNumbers bool
	// deletes reports whether a cell, in lower case, says so without a word for it. It may be nil.
	deletes func(text string) bool
	// Its name suggests that it counts the row's numbers, or ends their range.
	counts, endsRange bool
}

var (
	otherNumbers  = regexp.MustCompile(`^(?:old|prev|prior|former|donor|orig|bill|btn|contact|account|order|ticket|fax|note|comment)|(?:old|prev|previous|date|time|timestamp|ref)$`)
	identifiers   = regexp.MustCompile(`(?i:(?:^|[^a-z])id)$|[a-z]I[dD]$`)
	rangeEnds     = wholeName(`(?:to|end|last|stop|thru|through|high)(?:block|` + numberWord + `)?`)
	states        = regexp.MustCompile(`stat|type|event|change|command|cmd`)
	deletionFlags = regexp.MustCompile(`delet|remov|disconn|^del$`)
	activeFlags   = wholeName(`(?:is)?(?:active|ported|enabled)`)
	reasonCodes   = regexp.MustCompile(`action|reason|operation|^op$`)
	quantities    = wholeName(`(?:range|block|tn|number)?(?:qty|quantity|count|size)`)
)

var deletionWords = strings.Fields("d del delete deleted deletion remove removed removal disc disconnect disconnected " +
	"cancel canceled cancelled inactive snapback snap-back unport unported drop")

func isNo(text string) bool { return text == "0" || text == "n" || text == "no" || text == "false" }

func mentionsDeletion(text string) bool {
	return strings.Contains(text, "delet") || strings.Contains(text, "remov") || strings.Contains(text, "disconn")
}

func isDeleteReason(text string) bool {
	return text == npacDelete || text == "r" || mentionsDeletion(text)
}

// unnamedColumn is any after the first two of a file without a header.
var unnamedColumn = watchedColumn{deletes: isDeleteReason}

func watch(name string) watchedColumn {
	letters := lettersOf(name)
	c := watchedColumn{
		ignored:        strings.HasPrefix(name, "_"),
		mayHoldNumbers: otherNumbers.MatchString(letters) || identifiers.MatchString(name),
		counts:         quantities.MatchString(letters),
		endsRange:      rangeEnds.MatchString(letters),
	}
	switch {
	case deletionFlags.MatchString(letters):
		c.deletes = func(text string) bool { return !isNo(text) }
	case activeFlags.MatchString(letters):
		c.deletes = isNo
	case reasonCodes.MatchString(letters):
		c.deletes = isDeleteReason
	case states.MatchString(letters):
		c.deletes = mentionsDeletion
	}
	return c
}

// saysDelete reports whether a cell that is not empty could be a deletion.
func (c *watchedColumn) saysDelete(text string) bool {
	if c.deletes != nil && c.deletes(strings.ToLower(text)) {
		return true
	}
	if isDigit(text[0]) {
		return false
	}
	for _, word := range deletionWords {
		if len(word) == len(text) && strings.EqualFold(word, text) {
			return true
		}
	}
	return false
}

// holdsRival reports whether a cell could be the row's number, the end of its range, or its LRN.
func (c *watchedColumn) holdsRival(text string, own portedRange) bool {
	if c.endsRange && len(text) <= blockLength && IsDigits(text) {
		return true
	}
	if c.mayHoldNumbers || len(text) < nationalLength {
		return false
	}
	digits := 0
	for i := range len(text) {
		if isDigit(text[i]) {
			digits++
		}
	}
	if digits != nationalLength && digits != nationalLength+1 {
		return false
	}
	number, err := NationalNumber(text, false)
	return err == nil && number[0] >= '2' && number != own.first && number != own.lrn
}
