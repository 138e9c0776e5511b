// Package mtp3 holds what every user part shares: point codes and the routing label.
package mtp3

import "fmt"

// PointCode is a 24-bit ANSI signalling point code.
type PointCode uint32

func (pc PointCode) String() string {
	return fmt.Sprintf("%d-%d-%d", pc>>16, pc>>8&0xff, pc&0xff)
}

// Service is the service indicator: the user part that a message belongs to.
type Service uint8

// The user parts.
const (
	SCCP Service = 3
	ISUP Service = 5
)

// Network is the network indicator.
type Network uint8

// The network indicators.
const (
	International Network = iota
	InternationalSpare
	National
	NationalSpare
)

// Message is a user part's octets with their routing label.
type Message struct {
	OPC, DPC PointCode
	Service  Service
	Network  Network
	Priority uint8
	SLS      uint8
	Payload  []byte
}
