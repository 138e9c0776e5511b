package node

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// watchFolder reloads the policy once its files have changed and then stood still. It polls, because editors
// and deployment tools replace files and whole folders in ways that file notifications miss.
func (n *Node) watchFolder(ctx context.Context, loaded string) {
	const interval = 250 * time.Millisecond
	for previous := loaded; pause(ctx, interval); {
		stamp := stampFolder(n.config.Policy, n.Policy().Source())
		if stamp == previous && stamp != loaded {
			loaded = stamp
			n.reloadFor("watch")
		}
		previous = stamp
	}
}

// watchedExtensions are those of the files that a refused policy may be waiting for.
var watchedExtensions = []string{".cord", ".csv", ".tsv", ".txt", ".gz", ".xlsx"}

// stampFolder describes the policy and table files in a folder, and those in use from its subfolders.
func stampFolder(folder string, inUse dsl.Files) string {
	names := slices.Collect(maps.Keys(inUse))
	entries, _ := os.ReadDir(folder) // a missing folder has a stamp too
	for _, entry := range entries {
		if slices.Contains(watchedExtensions, strings.ToLower(filepath.Ext(entry.Name()))) {
			names = append(names, entry.Name())
		}
	}
	slices.Sort(names)
	var stamp strings.Builder
	for _, name := range slices.Compact(names) {
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil {
			fmt.Fprintln(&stamp, name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}
