package traffic

import (
	"encoding/binary"
	"time"

	"github.com/cordboard/cordboard/codec/isup"
)

// A scheduled call's IAM carries the time at which it was due as user-to-user information, which a
// transit node passes on. The neighbour that gets it then needs no table of the calls in flight.
const (
	userToUser   isup.Code = 0x20
	userSpecific           = 0 // the protocol discriminator (Q.931 4.5.30)
	stampSize              = 1 + 8
)

// epoch keeps the stamps on the monotonic clock.
var epoch = time.Now()

func appendStamp(optional []byte, due time.Time) []byte {
	value := [stampSize]byte{userSpecific}
	binary.BigEndian.PutUint64(value[1:], uint64(due.Sub(epoch)))
	return isup.AppendParameter(optional, userToUser, value[:])
}

func stampOf(iam *isup.Message) (due time.Time, stamped bool) {
	value, _ := iam.Find(userToUser)
	if len(value) != stampSize || value[0] != userSpecific {
		return due, false
	}
	return epoch.Add(time.Duration(binary.BigEndian.Uint64(value[1:]))), true
}
