package node

import (
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// spare counts the work in the background, which has a processor of Go's to itself.
var spare struct {
	sync.Mutex
	users int
}

// inBackground runs long work, such as a compilation, only when the calls leave a core free. The work must
// take no lock that they need. Its thread ends with it, since a lowered priority cannot be raised again.
func inBackground(work func()) {
	const lowest = 19
	lendProcessor(+1)
	defer lendProcessor(-1)
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread()
		_ = unix.Setpriority(unix.PRIO_PROCESS, unix.Gettid(), lowest) // without it, the work only competes
		work()
	}()
	<-done
}

// lendProcessor keeps a thread that waits for a core from holding up the goroutines of the calls.
func lendProcessor(change int) {
	spare.Lock()
	defer spare.Unlock()
	wasIdle := spare.users == 0
	spare.users += change
	if wasIdle || spare.users == 0 {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + change)
	}
}
