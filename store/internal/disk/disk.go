// Package disk has what the parts of the store share about files: naming damage, and making writes last.
package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// Damage is a fault in one file of a data folder.
type Damage struct {
	File string `json:"file"`
	// Fault finishes a sentence that begins with the file's name.
	Fault string `json:"fault"`
}

func (d *Damage) Error() string { return d.File + " " + d.Fault }

// Unreadable describes a file that could not be opened or read.
func Unreadable(path string, err error) *Damage {
	if errors.Is(err, fs.ErrNotExist) {
		return &Damage{path, "is missing"}
	}
	if detail, ok := errors.AsType[*fs.PathError](err); ok {
		err = detail.Err
	}
	return &Damage{path, "cannot be read: " + err.Error()}
}

// Exists reports whether there is a file or folder at the path.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// SyncFolder makes the folder's new, renamed and removed entries outlast a power cut.
func SyncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// SyncData syncs a file's content, and spares the cost of syncing its times.
func SyncData(file *os.File) error {
	if err := unix.Fdatasync(int(file.Fd())); err != nil {
		return &fs.PathError{Op: "sync", Path: file.Name(), Err: err}
	}
	return nil
}

// MakeFolder makes a private folder that outlasts a power cut, unless it is there.
func MakeFolder(path string) error {
	if Exists(path) {
		return nil
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return err
	}
	return SyncFolder(filepath.Dir(filepath.Clean(path)))
}

// Rename is os.Rename, synced.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return SyncFolder(filepath.Dir(to))
}

// WriteWhole makes or replaces a private file. A crash leaves the old content or the new.
func WriteWhole(path string, content []byte) error {
	partial, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".")
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
	_, err = partial.Write(content)
	if err := errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return Rename(partial.Name(), path)
}

// ReadUsed is os.ReadFile without most of the hole at a file's end. It also returns the file's whole size.
func ReadUsed(path string) (octets []byte, size int64, err error) {
	const margin = 4096 // for zeros that belong to the data
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, 0, err
	}
	octets = make([]byte, min(info.Size(), endOfData(file, info.Size())+margin))
	read, err := file.ReadAt(octets, 0)
	if errors.Is(err, io.EOF) { // it has been cut meanwhile
		err = nil
	}
	return octets[:read], info.Size(), err
}

func endOfData(file *os.File, size int64) int64 {
	for end := int64(0); ; {
		start, err := file.Seek(end, unix.SEEK_DATA)
		if errors.Is(err, unix.ENXIO) {
			return end
		}
		if err == nil {
			end, err = file.Seek(start, unix.SEEK_HOLE)
		}
		if err != nil {
			return size
		}
	}
}
