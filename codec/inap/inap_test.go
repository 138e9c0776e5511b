package inap

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cordboard/cordboard/codec/internal/vectors"
)

func words(op Operation, a Argument) string {
	var parts []string
	for _, f := range Spell(op, a) {
		parts = append(parts, f.Name+" "+strings.Join(f.Values, ","))
	}
	return strings.Join(parts, "; ")
}

// The octets are laid out from Q.1218's tags.
var samples = []struct {
	op           Operation
	words, octet string
}{
	{InitialDP, "service_key 200; called 8005; category 10; message_type request; event analysed_info", "3015 800200C8 8204031008 50 85010A AB03800100 9C0103"},
	{TBusy, "message_type notification; cause 17", "300D A007A005A103800101 81028391"},
	{EventReportBCSM, "event o_disconnect; cause 16; connect_time 300; leg 2", "3014 800109 A20AA708800283908102012C A303810102"},
	{EventReportBCSM, "event analysed_info; called 12", "300C 800103 A207A1058003031021"},
	{EventReportBCSM, "event collected_info; called 12", "300C 800102 A207A0058003031021"},
	{EventReportBCSM, "event o_answer", "3003 800107"},
	{Connect, "destination 123,45/4; cut 3; carrier 0222", "3016 A00B 0404831021 03 0403041054 830103 8B0400042022"},
	{SelectFacility, "group 7; member 2", "3008 A303800107 840102"},
	{RequestReportBCSMEvent, "event o_answer,o_no_answer; mode notify,interrupt; timer none,20", "3017 A015 3006800107810101 300B800106810100BE03810114"},
	{ReleaseCall, "cause 31", "0402839F"},
	{HoldCallInNetwork, "", "8100"},
	{ConnectToResource, "", "30028300"},
	{ConnectToResource, "address 12; leg 1", "300C A20A8003031021A103800101"},
	{PlayAnnouncement, "message 5; say_integer 9", "3010 A00EA00CA00ABE08800105A103800109"},
	{PlayAnnouncement, "message 5,6; report false", "3011 A00CA00AA008BD06020105020106 820100"},
	{PromptAndCollectUserInformation, "most 4; end_key C; tone 1", "3011 A008A00681010482010C A205A103800101"},
	{CallGap, "called 80; lasts 60; interval -1; cause 42", "3016 A006800400031008 A10680013C8101FF A304810283AA"},
	{ActivateServiceFiltering, "charging 00; every 2; lasts 9; called 12", "3015 A003800100 A103810102 A203800109 A30480020021"},
	{ServiceFilteringResponse, "service_key 1; condition last", "300A A000 A103820101 830101"},
	{CallInformationReport, "attempt_time 3; cause 16", "3017 A015 3008800100A103800103 300980011EA1049E028390"},
	{RequestCurrentStatusReport, "trunk_group 4", "830104"},
	{SpecializedResourceReport, "", "0500"},
}

func TestArgumentsInOctetsAndWords(t *testing.T) {
	var c Coder
	for _, s := range samples {
		octets, decoded, read := vectors.Hex(t, s.octet), s.op.Argument(), s.op.Argument()
		if err := c.Decode(octets, s.op, decoded); err != nil || words(s.op, decoded) != s.words {
			t.Errorf("%v decodes to %q, %v; want %q", s.op, words(s.op, decoded), err, s.words)
		}
		var fields []Field
		for _, part := range strings.FieldsFunc(s.words, func(r rune) bool { return r == ';' }) {
			name, values, _ := strings.Cut(strings.TrimSpace(part), " ")
			fields = append(fields, Field{name, strings.Split(values, ",")})
		}
		_, err := Read(s.op, read, fields)
		if got := c.Append(nil, s.op, read); err != nil || !slices.Equal(got, octets) {
			t.Errorf("%v { %s } encodes to %X, %v; want %X", s.op, s.words, got, err, octets)
		}
	}
}

func TestUnsoundArguments(t *testing.T) {
	var c Coder
	for octets, want := range map[string]error{
		"3000": MissingParameter, "0400": ErrMistyped, "3005A003040903": ErrMistyped, "": ErrMistyped,
		"300A A0050403031021 830117":                   ParameterOutOfRange,
		"3004 A0020400":                                UnexpectedDataValue,
		"3013 A0050403031021 AA0A30080201010A0101A100": UnexpectedParameter,
	} {
		if err := c.Decode(vectors.Hex(t, octets), Connect, new(Routing)); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", octets, err, want)
		}
	}
}

func TestThirdPartyArguments(t *testing.T) {
	// As tshark reads them.
	known := map[int]string{
		1: "service_key 10; called 0115255555550102/2", 5: "destination 18765550101/4", 7: "event o_disconnect; cause 16; leg 1; message_type request",
		9: "cause 75", 24: "event o_abandon,o_disconnect; mode interrupt,interrupt; leg none,1",
	}
	var c Coder
	for i, v := range vectors.Load(t, "inap_cs1plus_arguments.hex") {
		code, _ := strconv.Atoi(strings.Split(v.Label[2:], ":")[0])
		op := Operation(code)
		a := op.Argument()
		if err := c.Decode(v.Octets, op, a); err != nil || !strings.HasPrefix(words(op, a), known[i+1]) {
			t.Errorf("%s: %s, %v", v.Label, words(op, a), err)
		}
	}
}

func TestCodingAllocatesNothing(t *testing.T) {
	c, buffer, data, routing := new(Coder), make([]byte, 0, 256), new(CallData), &Routing{Destinations: make([]Optional[Number], 0, 3)}
	initial, connect := vectors.Hex(t, samples[0].octet), vectors.Hex(t, samples[6].octet)
	if n := testing.AllocsPerRun(100, func() {
		*data, *routing = CallData{}, Routing{Destinations: routing.Destinations[:0]}
		_, _ = c.Decode(initial, InitialDP, data), c.Decode(connect, Connect, routing)
		buffer = c.Append(c.Append(buffer[:0], InitialDP, data), Connect, routing)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzArguments(f *testing.F) {
	for _, s := range samples {
		f.Add(int(s.op), vectors.Hex(f, s.octet))
	}
	f.Fuzz(func(t *testing.T, code int, octets []byte) {
		var c Coder
		op := Operation(code)
		first, second := op.Argument(), op.Argument()
		if first == nil || c.Decode(octets, op, first) != nil {
			return
		}
		// What was decoded may hold two members of a choice, so only its second form must be stable.
		again := c.Append(nil, op, first)
		if c.Decode(again, op, second) == nil && fmt.Sprintf("%X", c.Append(nil, op, second)) != fmt.Sprintf("%X", again) {
			t.Errorf("%v: %X became %X", op, again, c.Append(nil, op, second))
		}
	})
}
