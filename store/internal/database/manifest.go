package database

import (
	"bytes"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	badgertable "github.com/dgraph-io/badger/v4/table"

	"github.com/cordboard/cordboard/store/internal/disk"
)

// readManifest returns the level of each table that counts, by its path.
func readManifest(folder string) (map[string]int, *disk.Damage) {
	path := filepath.Join(folder, badger.ManifestFilename)
	file, err := os.Open(path)
	if err != nil {
		return nil, disk.Unreadable(path, err)
	}
	defer file.Close()
	manifest, _, err := badger.ReplayManifestFile(file, 0, badger.Options{})
	if err != nil {
		return nil, &disk.Damage{File: path, Fault: "is damaged or cut short"}
	}
	levels := make(map[string]int, len(manifest.Tables))
	for id, t := range manifest.Tables {
		levels[badgertable.NewFilename(id, folder)] = int(t.Level)
	}
	return levels, nil
}

// checkKeyRegistry passes a missing file, which Badger makes again. Without Badger's own encryption, the file
// is 16 random octets and a greeting.
func checkKeyRegistry(folder string) *disk.Damage {
	const randomSize, greeting = 16, "Hello Badger"
	path := filepath.Join(folder, badger.KeyRegistryFileName)
	content, err := os.ReadFile(path)
	switch {
	case os.IsNotExist(err):
		return nil
	case err != nil:
		return disk.Unreadable(path, err)
	case len(content) != randomSize+len(greeting) || !bytes.HasSuffix(content, []byte(greeting)):
		return &disk.Damage{File: path, Fault: "is damaged or cut short"}
	}
	return nil
}
