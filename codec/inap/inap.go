// Package inap encodes and decodes the operations of Intelligent Network Capability Set 1 (Q.1218), as
// ITU's TCAP carries them. What is decoded refers to the caller's buffer.
//
// Each argument describes its fields once. A Coder follows that description to encode it, decode it,
// spell it for people, or read what they have written.
package inap

import (
	"fmt"
	"slices"
)

// Operation is a local operation code.
type Operation int

// The operations.
const (
	InitialDP Operation = iota
	OriginationAttemptAuthorized
	CollectedInformation
	AnalysedInformation
	RouteSelectFailure
	OCalledPartyBusy
	ONoAnswer
	OAnswer
	ODisconnect
	TermAttemptAuthorized
	TBusy
	TNoAnswer
	TAnswer
	TDisconnect
	OMidCall
	TMidCall
	AssistRequestInstructions
	EstablishTemporaryConnection
	DisconnectForwardConnection
	ConnectToResource
	Connect
	HoldCallInNetwork
	ReleaseCall
	RequestReportBCSMEvent
	EventReportBCSM
	RequestNotificationChargingEvent
	EventNotificationCharging
	CollectInformation
	AnalyseInformation
	SelectRoute
	SelectFacility
	Continue
	InitiateCallAttempt
	ResetTimer
	FurnishChargingInformation
	ApplyCharging
	ApplyChargingReport
	RequestCurrentStatusReport
	RequestEveryStatusChangeReport
	RequestFirstStatusMatchReport
	StatusReport
	CallGap
	ActivateServiceFiltering
	ServiceFilteringResponse
	CallInformationReport
	CallInformationRequest
	SendChargingInformation
	PlayAnnouncement
	PromptAndCollectUserInformation
	SpecializedResourceReport
	Cancel Operation = iota + 3
	CancelStatusReportRequest
	ActivityTest
)

type operation struct {
	name     string
	class    uint8
	argument func() Argument // nil if there is none
}

func blank[T any, P interface {
	*T
	Argument
}]() Argument {
	return P(new(T))
}

var operations = [...]operation{
	InitialDP:                        {"initial_dp", 2, blank[CallData]},
	OriginationAttemptAuthorized:     {"origination_attempt_authorized", 2, blank[CallData]},
	CollectedInformation:             {"collected_information", 2, blank[CallData]},
	AnalysedInformation:              {"analysed_information", 2, blank[CallData]},
	RouteSelectFailure:               {"route_select_failure", 2, blank[CallData]},
	OCalledPartyBusy:                 {"o_called_party_busy", 2, blank[CallData]},
	ONoAnswer:                        {"o_no_answer", 2, blank[CallData]},
	OAnswer:                          {"o_answer", 2, blank[CallData]},
	ODisconnect:                      {"o_disconnect", 2, blank[CallData]},
	TermAttemptAuthorized:            {"term_attempt_authorized", 2, blank[CallData]},
	TBusy:                            {"t_busy", 2, blank[CallData]},
	TNoAnswer:                        {"t_no_answer", 2, blank[CallData]},
	TAnswer:                          {"t_answer", 2, blank[CallData]},
	TDisconnect:                      {"t_disconnect", 2, blank[CallData]},
	OMidCall:                         {"o_mid_call", 2, blank[CallData]},
	TMidCall:                         {"t_mid_call", 2, blank[CallData]},
	AssistRequestInstructions:        {"assist_request_instructions", 2, blank[Assist]},
	EstablishTemporaryConnection:     {"establish_temporary_connection", 2, blank[Connection]},
	DisconnectForwardConnection:      {"disconnect_forward_connection", 2, nil},
	ConnectToResource:                {"connect_to_resource", 2, blank[Connection]},
	Connect:                          {"connect", 2, blank[Routing]},
	HoldCallInNetwork:                {"hold_call_in_network", 2, blank[Hold]},
	ReleaseCall:                      {"release_call", 4, blank[Release]},
	RequestReportBCSMEvent:           {"request_report_bcsm_event", 2, blank[EventRequest]},
	EventReportBCSM:                  {"event_report_bcsm", 4, blank[CallData]},
	RequestNotificationChargingEvent: {"request_notification_charging_event", 2, blank[ChargingEvents]},
	EventNotificationCharging:        {"event_notification_charging", 4, blank[ChargingEvent]},
	CollectInformation:               {"collect_information", 2, blank[Routing]},
	AnalyseInformation:               {"analyse_information", 2, blank[Routing]},
	SelectRoute:                      {"select_route", 2, blank[Routing]},
	SelectFacility:                   {"select_facility", 2, blank[Routing]},
	Continue:                         {"continue_call", 4, nil},
	InitiateCallAttempt:              {"initiate_call_attempt", 2, blank[Routing]},
	ResetTimer:                       {"reset_timer", 2, blank[Timer]},
	FurnishChargingInformation:       {"furnish_charging_information", 2, blank[Charging]},
	ApplyCharging:                    {"apply_charging", 2, blank[Charging]},
	ApplyChargingReport:              {"apply_charging_report", 2, blank[Charging]},
	RequestCurrentStatusReport:       {"request_current_status_report", 1, blank[Status]},
	RequestEveryStatusChangeReport:   {"request_every_status_change_report", 1, blank[Status]},
	RequestFirstStatusMatchReport:    {"request_first_status_match_report", 1, blank[Status]},
	StatusReport:                     {"status_report", 4, blank[Status]},
	CallGap:                          {"call_gap", 4, blank[Gap]},
	ActivateServiceFiltering:         {"activate_service_filtering", 1, blank[Filtering]},
	ServiceFilteringResponse:         {"service_filtering_response", 4, blank[FilteringReport]},
	CallInformationReport:            {"call_information_report", 4, blank[CallInformation]},
	CallInformationRequest:           {"call_information_request", 2, blank[InformationRequest]},
	SendChargingInformation:          {"send_charging_information", 2, blank[Charging]},
	PlayAnnouncement:                 {"play_announcement", 2, blank[Interaction]},
	PromptAndCollectUserInformation:  {"prompt_and_collect", 1, blank[Interaction]},
	SpecializedResourceReport:        {"specialized_resource_report", 4, blank[Played]},
	Cancel:                           {"cancel", 2, blank[Cancellation]},
	CancelStatusReportRequest:        {"cancel_status_report_request", 2, blank[Status]},
	ActivityTest:                     {"activity_test", 3, nil},
}

// Operations lists those of CS-1.
func Operations() (all []Operation) {
	for op := range Operation(len(operations)) {
		if op.Known() {
			all = append(all, op)
		}
	}
	return all
}

// Known reports whether the operation is one of CS-1.
func (op Operation) Known() bool {
	return op >= 0 && int(op) < len(operations) && operations[op].name != ""
}

func (op Operation) String() string {
	if !op.Known() {
		return fmt.Sprintf("operation_%d", int(op))
	}
	return operations[op].name
}

// HasErrors reports whether a known operation's class lets it be answered with an error.
func (op Operation) HasErrors() bool { return operations[op].class <= 2 }

// Argument returns a blank argument, or nil if the operation takes none.
func (op Operation) Argument() Argument {
	if !op.Known() || operations[op].argument == nil {
		return nil
	}
	return operations[op].argument()
}

// Result returns a blank result, or nil if the operation's is empty.
func (op Operation) Result() Argument {
	switch op {
	case RequestCurrentStatusReport:
		return new(CurrentStatus)
	case PromptAndCollectUserInformation:
		return new(Input)
	default:
		return nil
	}
}

// Error is a local error code.
type Error int

// The errors.
const (
	Canceled                    Error = 0
	CancelFailed                Error = 1
	ETCFailed                   Error = 3
	ImproperCallerResponse      Error = 4
	MissingCustomerRecord       Error = 6
	MissingParameter            Error = 7
	ParameterOutOfRange         Error = 8
	RequestedInfoError          Error = 10
	SystemFailure               Error = 11
	TaskRefused                 Error = 12
	UnavailableResource         Error = 13
	UnexpectedComponentSequence Error = 14
	UnexpectedDataValue         Error = 15
	UnexpectedParameter         Error = 16
	UnknownLegID                Error = 17
	UnknownResource             Error = 18
)

var errorNames = []string{
	"canceled", "cancel_failed", "", "etc_failed", "improper_caller_response", "", "missing_customer_record", "missing_parameter",
	"parameter_out_of_range", "", "requested_info_error", "system_failure", "task_refused", "unavailable_resource",
	"unexpected_component_sequence", "unexpected_data_value", "unexpected_parameter", "unknown_leg_id", "unknown_resource",
}

func (e Error) Error() string { return nameOf(errorNames, int(e)) }

// ParseError reads an error's name.
func ParseError(name string) (Error, bool) {
	code := slices.Index(errorNames, name)
	return Error(code), name != "" && code >= 0
}

// Parameter returns an error's parameter with the most general reason, or nil if it takes none.
func (e Error) Parameter() Argument {
	switch e {
	case CancelFailed:
		return &CancelFailure{}
	case RequestedInfoError:
		return &Reason{Of(1)}
	case SystemFailure, TaskRefused:
		return &Reason{Of(0)}
	default:
		return nil
	}
}

// Reason is the parameter of SystemFailure, TaskRefused and RequestedInfoError.
type Reason struct{ Value Optional[int] }

// Congestion is a Reason of TaskRefused.
const Congestion = 2

func (r *Reason) describe(c *Coder) { field(c, universalEnumerated, "reason", &r.Value, whole) }

// CancelFailure is the parameter of CancelFailed.
type CancelFailure struct{ Problem, Invoke Optional[int] }

// The problems of a CancelFailure.
const (
	UnknownInvoke = 0
	TooLate       = 1
)

func (f *CancelFailure) describe(c *Coder) {
	c.sequence(func() {
		required(c, 0, "reason", &f.Problem, whole)
		required(c, 1, "invoke", &f.Invoke, whole)
	})
}
