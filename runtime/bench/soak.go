package bench

import (
	"context"
	"io/fs"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/cordboard/cordboard/examples"
	"github.com/cordboard/cordboard/runtime/traffic"
)

// Soak is the node's peak memory and disk use in each quarter of a long run.
type Soak struct {
	Calls     uint64   `json:"calls"`
	MemoryMiB [4]int64 `json:"memory_mib"`
	DiskMiB   [4]int64 `json:"disk_mib"`
}

// Soak keeps calls flowing through examples/tandem, whose billing records expire after half a minute.
func (r Rig) Soak(ctx context.Context, duration time.Duration) (soak Soak, err error) {
	const inFlight = 128
	p, err := r.start(ctx, examples.Tandem(), "table OFCENG { parmname parmval\nBILLING_RETENTION 30s }")
	if err != nil {
		return soak, err
	}
	defer p.stop()
	network, err := traffic.Connect(ctx, p.policy, p.address, traffic.Handlers{Ended: func(traffic.Outcome) *traffic.Call { return &portedCall }})
	if err != nil {
		return soak, err
	}
	defer network.Close()
	if _, err := network.Place(slices.Repeat([]traffic.Call{portedCall}, inFlight)...); err != nil {
		return soak, err
	}
	for began := time.Now(); time.Since(began) < duration && ctx.Err() == nil; time.Sleep(time.Second) {
		quarter := min(4*time.Since(began)/duration, 3)
		soak.MemoryMiB[quarter] = max(soak.MemoryMiB[quarter], int64(p.memory("RssAnon"))>>20)
		soak.DiskMiB[quarter] = max(soak.DiskMiB[quarter], p.diskUse()>>20)
	}
	status, err := p.Status()
	soak.Calls = status.Billed
	return soak, err
}

func (p *process) diskUse() (octets int64) {
	const blockSize = 512
	_ = filepath.WalkDir(p.folder, func(path string, _ fs.DirEntry, _ error) error {
		var info syscall.Stat_t
		if syscall.Stat(path, &info) == nil { // compaction may just have deleted it
			octets += info.Blocks * blockSize
		}
		return nil
	})
	return octets
}
