package dissect

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/cordboard/cordboard/codec/mtp3"
	"github.com/cordboard/cordboard/codec/sccp"
)

// maxUnfinished is how many segmented messages are followed at once. Each has at most 16 segments.
const maxUnfinished = 4096

// segments joins the parts of long SCCP messages (Q.714 4.1.1.2).
type segments struct {
	unfinished map[segmentKey]*joining
	abandoned  []*Message // that are yet to be reported
}

// segmentKey has the destination too, since a capture at an STP sees a message come and go.
type segmentKey struct {
	opc, dpc  mtp3.PointCode
	calling   string
	reference uint32
}

type joining struct {
	first     *Message
	data      []byte
	frames    []string
	remaining uint8
}

// add returns the whole message at its last segment, and else nil.
func (s *segments) add(m *Message, message *sccp.Message, segment sccp.Segmentation) (*joining, error) {
	key := segmentKey{calling: string(message.Calling.Append(nil, m.variant)), reference: segment.Reference}
	if m.Label != nil {
		key.opc, key.dpc = m.Label.OPC, m.Label.DPC
	}
	j := s.unfinished[key]
	switch {
	case j != nil && segment.Remaining == j.remaining && bytes.HasSuffix(j.data, message.Data): // sent again
		return nil, nil
	case segment.First:
		s.abandon(key)
		if len(s.unfinished) == maxUnfinished {
			s.abandonAll()
		}
		j = &joining{first: m}
		s.unfinished[key] = j
	case j == nil || segment.Remaining+1 != j.remaining:
		s.abandon(key)
		return nil, errors.New("SCCP: an earlier segment of this message is missing or out of order")
	}
	j.data = append(j.data, message.Data...)
	j.frames = append(j.frames, strconv.Itoa(m.Frame))
	j.remaining = segment.Remaining
	if j.remaining > 0 {
		return nil, nil
	}
	delete(s.unfinished, key)
	return j, nil
}

func (s *segments) abandon(key segmentKey) {
	j := s.unfinished[key]
	if j == nil {
		return
	}
	delete(s.unfinished, key)
	s.abandoned = append(s.abandoned, &Message{
		Frame: j.first.Frame, Time: j.first.Time, Layers: j.first.Layers, Empty: true, remark: "shown above",
		Error: "SCCP: a later segment of the message that begins in this frame is missing or out of order",
	})
}

func (s *segments) abandonAll() {
	byFrame := func(a, b segmentKey) int { return s.unfinished[a].first.Frame - s.unfinished[b].first.Frame }
	for _, key := range slices.SortedFunc(maps.Keys(s.unfinished), byFrame) {
		s.abandon(key)
	}
}
