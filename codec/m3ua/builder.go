package m3ua

import "encoding/binary"

// Builder appends one message to a buffer, parameter by parameter.
type Builder struct {
	buf   []byte
	start int
}

// Begin starts a message after dst.
func Begin(dst []byte, kind Kind) Builder {
	return Builder{append(dst, version, 0, byte(kind>>8), byte(kind), 0, 0, 0, 0), len(dst)}
}

// Bytes adds a parameter.
func (b Builder) Bytes(tag Tag, value []byte) Builder {
	b = b.header(tag, len(value))
	b.buf = append(b.buf, value...)
	return b.pad()
}

// Uint32 adds a parameter made of 32-bit words.
func (b Builder) Uint32(tag Tag, words ...uint32) Builder {
	b = b.header(tag, 4*len(words))
	for _, word := range words {
		b.buf = binary.BigEndian.AppendUint32(b.buf, word)
	}
	return b
}

// End fills in the length and returns the extended buffer.
func (b Builder) End() []byte {
	b = b.pad()
	binary.BigEndian.PutUint32(b.buf[b.start+4:], uint32(len(b.buf)-b.start))
	return b.buf
}

func (b Builder) header(tag Tag, size int) Builder {
	b.buf = binary.BigEndian.AppendUint32(b.buf, uint32(tag)<<16|uint32(size+4))
	return b
}

func (b Builder) pad() Builder {
	for (len(b.buf)-b.start)%4 != 0 {
		b.buf = append(b.buf, 0)
	}
	return b
}
