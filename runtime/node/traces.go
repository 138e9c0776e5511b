package node

import (
	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/observe/watch"
)

// tracesAPI implements api.Traces.
type tracesAPI struct{ *Node }

func (n tracesAPI) Start(wanted admin.TraceRequest, who string) (trace admin.Trace, err error) {
	n.loop.do(func() { trace, err = n.loop.recorder.StartTrace(wanted, who) })
	return trace, err
}

func (n tracesAPI) List() (all []admin.Trace) {
	n.inspect(func(l *loop) { all = l.recorder.Traces() })
	return all
}

func (n tracesAPI) Find(id uint64) (detail admin.TraceDetail, found bool) {
	n.inspect(func(l *loop) { detail, found = l.recorder.Trace(id) })
	return detail, found
}

func (n tracesAPI) News(id uint64, seen watch.Cursor) (grown []*watch.Record, complete, found bool) {
	n.inspect(func(l *loop) { grown, complete, found = l.recorder.News(id, seen) })
	return grown, complete, found
}

func (n tracesAPI) Delete(id uint64) (found bool) {
	n.inspect(func(l *loop) { found = l.recorder.DeleteTrace(id) })
	return found
}
