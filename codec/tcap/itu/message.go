// Package itu encodes and decodes ITU's Transaction Capabilities Application Part (Q.773).
// What is decoded refers to the caller's buffer. Nothing here allocates.
package itu

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cordboard/cordboard/codec/ber"
)

// MessageType is a message's tag.
type MessageType uint8

// The message types.
const (
	Unidirectional MessageType = 0x61
	Begin          MessageType = 0x62
	End            MessageType = 0x64
	Continue       MessageType = 0x65
	Abort          MessageType = 0x67
)

var messageNames = map[MessageType]string{Unidirectional: "Unidirectional", Begin: "Begin", End: "End", Continue: "Continue", Abort: "Abort"}

func (t MessageType) String() string {
	return cmp.Or(messageNames[t], fmt.Sprintf("message 0x%02X", uint8(t)))
}

// Is reports whether data is of ITU's TCAP, whose tags are of the application class, and not of ANSI's.
func Is(data []byte) bool { return len(data) > 0 && data[0]&0xe0 == 0x60 }

// Causes of an Abort by the provider.
const (
	UnknownMessageType = 0
	UnknownTransaction = 1
	BadlyFormatted     = 2
	ResourceLimitation = 4
)

const (
	tagOriginating ber.Tag = 0x48
	tagDestination ber.Tag = 0x49
	tagAbortCause  ber.Tag = 0x4a
	tagDialogue    ber.Tag = 0x6b
	tagComponents  ber.Tag = 0x6c

	longestID = 4
)

// The ways in which a message is unsound, besides those of ber.
var (
	ErrMessageType   = errors.New("the message type is not one of ITU's")
	ErrTransactionID = errors.New("the transaction IDs do not fit the message type")
)

// Message is a TCAP message.
type Message struct {
	Type MessageType
	// Originating is the sender's transaction ID and Destination the receiver's, where the type has them.
	Originating, Destination []byte
	Dialogue                 Dialogue
	// Components is read with NextComponent.
	Components []byte
	// AbortCause is empty in an abort by the user.
	AbortCause []byte
}

// Decode reads a message. After an error, the transaction IDs are set if they could be read.
func (m *Message) Decode(b []byte) error {
	*m = Message{}
	tag, body, _, err := ber.Next(b)
	if err != nil {
		return err
	}
	m.Type = MessageType(tag)
	for tag, value := range ber.All(body) {
		switch isID := len(value) > 0 && len(value) <= longestID; {
		case tag == tagOriginating && isID:
			m.Originating = value
		case tag == tagDestination && isID:
			m.Destination = value
		case tag == tagAbortCause:
			m.AbortCause = value
		case tag == tagDialogue:
			err = m.Dialogue.decode(value)
		case tag == tagComponents:
			m.Components = value
		}
	}
	switch {
	case tag > 0xff || messageNames[m.Type] == "":
		return ErrMessageType
	case (m.Originating != nil) != (m.Type == Begin || m.Type == Continue), (m.Destination != nil) != (m.Type >= End):
		return ErrTransactionID
	}
	return cmp.Or(ber.Check(body), err)
}

// Append encodes the message after dst.
func (m *Message) Append(dst []byte) []byte {
	dst, whole := ber.Open(dst, ber.Tag(m.Type))
	for i, value := range [...][]byte{m.Originating, m.Destination, m.AbortCause} {
		if len(value) > 0 {
			dst = ber.Append(dst, tagOriginating+ber.Tag(i), value...)
		}
	}
	dst = m.Dialogue.append(dst)
	if len(m.Components) > 0 {
		dst = ber.Append(dst, tagComponents, m.Components...)
	}
	return ber.Close(dst, whole)
}
