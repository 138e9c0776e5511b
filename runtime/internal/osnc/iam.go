package osnc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordboard/cordboard/codec/isup"
	"github.com/cordboard/cordboard/rules"
	"github.com/cordboard/cordboard/runtime/internal/pick"
)

// Takes implements engine.Controller.
func (s *session) Takes(t *rules.Trunk) bool {
	return !s.osnc || s.purpose == verify || s.call.Lookup("OSNCTRK", t.Type, s.call.Policy().Options(t.Name).Get("sigtype").Text).Get("allowed").Bool()
}

// outgoing makes the IAM of one attempt on one trunk group.
type outgoing struct {
	*session
	trunk *rules.Trunk
	// role is the purpose as the decision tables spell it.
	role     string
	optional []byte
}

// Edit implements engine.Controller.
func (s *session) Edit(m *isup.Message) {
	s.restoreDisplaced()
	o := outgoing{session: s, trunk: s.call.Element().Trunk, role: strings.ToUpper(string(s.purpose))}
	if s.purpose == verify || s.purpose == back {
		o.role = "THIRD"
	}
	selector := s.call.Selector
	s.onOSNC = s.osnc && s.call.Has(calling) && !o.trunk.MF && (o.trunk.Type == "IT" || o.trunk.Type == "ATC") &&
		(selector.Get("state").Text == "ON" || selector.Table() == nil && s.parameter("OSNC_OUTGOING_DEFAULT").Bool())
	s.note(pick.If(s.onOSNC, "the outgoing leg is OSNC", "the outgoing leg is not OSNC"))

	o.editFixed(m)
	ifRoom := o.passOn(m)
	o.addOLI()
	o.addCarrier()
	o.addActivation(selector)
	o.markLeg()
	const mostOctets = 272 - 7 // a signalling information field, less the routing label
	m.Optional = o.optional
	for _, parameter := range ifRoom {
		fuller := *m
		fuller.Optional = slices.Concat(m.Optional, parameter)
		if octets, err := fuller.Append(nil); err == nil && len(octets) <= mostOctets {
			m.Optional = fuller.Optional
		} else {
			s.note(fmt.Sprintf("parameter %02X is dropped: there is no room", parameter[0]))
		}
	}
}

func (s *session) restoreDisplaced() {
	if s.displaced != nil {
		s.call.Details.Portability[s.aim.Party], s.displaced = *s.displaced, nil
	}
}

func (o *outgoing) speaksForOperator() bool { return o.role == "INWARD" || o.role == "THIRD" }

func (o *outgoing) editFixed(m *isup.Message) {
	const isdnAccess, interworking, operatorCategory, calledNumber = 0x01, 0x08, 0x09, 1
	if o.speaksForOperator() {
		m.Fixed = []byte{0, interworking, m.Fixed[2] & isup.NumberTranslated, operatorCategory}
	} else {
		m.Fixed = []byte{m.Fixed[0], m.Fixed[1], m.Fixed[2] &^ isdnAccess, isup.CategoryOrdinary}
	}
	var n isup.Number
	_ = n.Decode(m.Variable[calledNumber]) // the engine has made it
	kind := "SUBSCRIBER"
	switch {
	case n.Digits.Len() == 0:
		kind = "NONE"
	case o.international && !o.speaksForOperator():
		kind = "INTERNATIONAL"
	case n.Digits.Len() >= numberLength:
		kind = "NATIONAL"
	}
	n.Nature, n.Plan = uint8(o.call.Lookup("OSNCNOA", o.role, kind).Get("nature").Int), isup.PlanISDN
	m.Variable[calledNumber] = n.Append(nil)
}

var forwarded = map[isup.Code]string{isup.CallingPartyNumber: "CALLING", isup.ChargeNumber: "CHARGE", isup.JurisdictionInformation: "JIP"}

// passOn adds the received parameters that go on, and returns those that do only if there is room.
func (o *outgoing) passOn(m *isup.Message) (ifRoom [][]byte) {
	rebuilt := []isup.Code{isup.OriginatingLineInformation, isup.CarrierIdentification, isup.CarrierSelection, isup.TransitNetworkSelection, isup.ServiceActivation}
	for code, value := range m.Optionals() {
		key := fmt.Sprintf("%02X", uint8(code))
		if code == isup.GenericAddress && len(value) > 0 {
			key += fmt.Sprintf("-%02X", value[0])
		}
		pass := "NEVER"
		switch {
		case slices.Contains(rebuilt, code):
		case forwarded[code] != "":
			o.add(forwarded[code], code, value)
		case code == isup.HopCounter || key == "C0-C0" && o.call.Facts.LRN != "":
			pass = "ALWAYS"
		case !o.onOSNC || o.speaksForOperator():
			o.note("parameter " + key + " is dropped: only an OSNC leg for the caller passes others on")
		default:
			pass = o.call.Lookup("OSNCPASS", key).Get("pass").Text
		}
		if pass == "IF_ROOM" {
			ifRoom = append(ifRoom, isup.AppendParameter(nil, code, value))
		} else if pass != "NEVER" {
			o.optional = isup.AppendParameter(o.optional, code, value)
		}
	}
	return ifRoom
}

// add consults OSNCIAM about a parameter.
func (o *outgoing) add(name string, code isup.Code, value []byte) {
	p, isCarrierCall := o.call.Policy(), o.call.Facts.Carrier != ""
	rule := o.call.Lookup("OSNCIAM", name, o.role, pick.YN(isCarrierCall), o.trunk.Type).Get("send").Text
	sent := rule == "ALWAYS"
	switch rule {
	case "INCCPN", "ANI", "PICIND":
		sent = o.call.Lookup("OCCINFO", o.carrier).Get(strings.ToLower(rule)).Text != "N"
	case "CICSET":
		set := p.Options(o.trunk.Name).Get("cicset").Text
		sent = set == "SSET" || set != "" && o.call.Lookup("CICSETS", set, o.carrier).Table() != nil
	case "INTERNATIONAL":
		sent = o.international
	case "WITHOUT_BELLCORE_LNP":
		sent = !p.Enabled("OSEA0010")
	}
	if o.note(name + pick.If(sent, " is sent", " is dropped")); sent {
		o.optional = isup.AppendParameter(o.optional, code, value)
	}
}

func (o *outgoing) addOLI() {
	p, oli := o.call.Policy(), o.call.Facts.OLI
	if o.call.Facts.Carrier != "" && !p.Enabled("OSEA0012") {
		class := cmp.Or(o.call.Lookup("DNSCRN", o.calling).Get("class").Text, o.class)
		handled := o.handledBy != "" && p.Options(o.trunk.Name).Get("osind").Bool()
		oli = o.call.Lookup("EAANIID", class, pick.YN(o.restricted), pick.YN(handled)).Get("oli").Int
	}
	if oli != rules.NoOLI {
		o.add("OLI", isup.OriginatingLineInformation, []byte{byte(oli)})
	}
}

func (o *outgoing) addCarrier() {
	const withoutOperator, withOperator, identificationSize = 1, 2, 3
	if o.carrier == "" {
		return
	}
	var carrier isup.Carrier
	if carrier.Digits, _ = isup.ParseDigits(o.carrier); o.international && o.purpose == transfer {
		carrier.CircuitCode = withOperator
	} else if o.international {
		carrier.CircuitCode = withoutOperator
	}
	o.add("CIP", isup.CarrierIdentification, carrier.Append(nil)[:identificationSize])
	o.add("SELECTION", isup.CarrierSelection, []byte{byte(o.selection)})
	o.add("TNS", isup.TransitNetworkSelection, carrier.Append(nil))
}

func (o *outgoing) addActivation(selector rules.Row) {
	if o.holdOffered = false; !o.onOSNC {
		return
	}
	sap := o.call.Lookup("OSNCSAP", o.role, cmp.Or(selector.Get("connhold").Text, "NONE"), pick.YN(o.hold)).Get("sap").Text
	if code, sent := map[string]byte{"HOLD_AVAILABLE": isup.HoldAvailable, "HOLD_NOT_AVAILABLE": isup.HoldNotAvailable}[sap]; sent {
		o.holdOffered = code == isup.HoldAvailable
		o.optional = isup.AppendParameter(o.optional, isup.ServiceActivation, []byte{code})
		o.note("SAP " + strconv.FormatInt(int64(code), 16) + " is sent")
	}
}
