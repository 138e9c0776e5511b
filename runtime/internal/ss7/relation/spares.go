package relation

import "github.com/cordboard/cordboard/codec/inap"

// Spares keeps large values for another use. Making them afresh was most of what a local service cost.
type Spares[T any] []*T

// Take returns a zero value.
func (s *Spares[T]) Take() *T {
	last := len(*s) - 1
	if last < 0 {
		return new(T)
	}
	value := (*s)[last]
	*s = (*s)[:last]
	return value
}

// Give takes a value that nothing refers to any more.
func (s *Spares[T]) Give(value *T) {
	const most = 1024
	if len(*s) < most {
		*value, *s = *new(T), append(*s, value)
	}
}

// usualComponents is the room that a message begins with.
const usualComponents = 4

// recycle takes back the parts of a message, once it has been received or encoded.
func (l *Layer) recycle(components []Component) {
	for i := range components {
		switch a := components[i].Argument.(type) {
		case *inap.CallData:
			l.Reports.Give(a)
		case *inap.Routing:
			l.Routings.Give(a)
		}
	}
	if cap(components) == usualComponents {
		l.lists.Give((*[usualComponents]Component)(components[:usualComponents]))
	}
}
