// Package admin is the client of a node's API, and the types that the API speaks.
package admin

import (
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// Status is the answer to GET /api/v1/status.
type Status struct {
	Office    string    `json:"office"`
	PointCode string    `json:"point_code"`
	Started   time.Time `json:"started"`
	Listening []string  `json:"listening"`

	Generation uint64 `json:"generation"`
	Hash       string `json:"hash"`
	// InUse are the generations that are active or still have calls.
	InUse []uint64 `json:"generations_in_use"`
	// PolicyTrouble says why the policy folder is not what runs, if it is not.
	PolicyTrouble string `json:"policy_trouble,omitempty"`
	// Refusing says why new calls are refused, if they are.
	Refusing string `json:"refusing,omitempty"`

	Calls    int    `json:"calls"`
	Attempts uint64 `json:"attempts"`
	Answered uint64 `json:"answered"`
	Shed     uint64 `json:"shed"`
	Billed   uint64 `json:"billed"`
	// Waiting counts the calls in operator queues, and Queries those that await a database.
	Waiting    int     `json:"waiting"`
	Queries    int     `json:"queries"`
	CPUSeconds float64 `json:"cpu_seconds"`

	Links  []Link       `json:"links"`
	Trunks []TrunkGroup `json:"trunks"`
}

// Link describes an M3UA link.
type Link struct {
	Name    string   `json:"name"`
	State   string   `json:"state"`
	Peers   []string `json:"peers"`
	Trouble string   `json:"trouble,omitempty"`
}

// TrunkGroup counts a group's circuits. A blocked circuit may also be busy.
type TrunkGroup struct {
	Name      string `json:"name"`
	PointCode string `json:"point_code"`
	Reach     string `json:"reach"`
	Circuits  int    `json:"circuits"`
	Busy      int    `json:"busy"`
	Blocked   int    `json:"blocked"`
}

// Call describes a call in progress.
type Call struct {
	ID         uint64    `json:"id"`
	Generation uint64    `json:"generation"`
	State      string    `json:"state"`
	Calling    string    `json:"calling"`
	Called     string    `json:"called"`
	LRN        string    `json:"lrn,omitempty"`
	InTrunk    string    `json:"in_trunk"`
	InCIC      uint16    `json:"in_cic"`
	OutTrunk   string    `json:"out_trunk,omitempty"`
	OutCIC     uint16    `json:"out_cic"`
	Seized     time.Time `json:"seized"`
	Answered   time.Time `json:"answered,omitzero"`
}

// Generation describes a stored policy.
type Generation struct {
	Number uint64    `json:"generation"`
	Hash   string    `json:"hash"`
	Time   time.Time `json:"time"`
	Origin string    `json:"origin"`
	Active bool      `json:"active"`
}

// Activation is the outcome of a reload or a rollback.
type Activation struct {
	Generation
	// Changed is false if that policy was active already.
	Changed bool `json:"changed"`
}

// Problem is the body of every answer that is not a success.
type Problem struct {
	Message     string          `json:"error"`
	Diagnostics dsl.Diagnostics `json:"diagnostics,omitempty"`
}

func (p *Problem) Error() string { return p.Message }
