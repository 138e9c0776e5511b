package store

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/klauspost/compress/zstd"
)

// Generation is a policy that the node has run.
type Generation struct {
	Number uint64    `json:"number"`
	Hash   string    `json:"hash"`
	Time   time.Time `json:"time"`
	// Origin says where the policy was read from.
	Origin string `json:"origin"`
	// Replaced is the generation that was active before this one was loaded, or 0.
	Replaced uint64 `json:"replaced"`
	// Files has each source file's SHA-256. Generations share the text of a file that is the same.
	Files map[string]string `json:"files"`
}

// Active says which generation the node runs.
type Active struct {
	Generation uint64 `json:"generation"`
	// FolderHash is the hash of the policy folder when it was last loaded. It differs from the
	// generation's after a rollback.
	FolderHash string `json:"folder_hash"`
}

const chunkSize = 256 << 10

func chunkKey(hash string, chunk int) []byte {
	return binary.BigEndian.AppendUint32(append([]byte{filePrefix}, hash...), uint32(chunk))
}

func hashText(text string) string {
	hash, piece := sha256.New(), make([]byte, 16<<10)
	for text != "" { // in pieces, so as not to copy a whole file
		n := copy(piece, text)
		hash.Write(piece[:n])
		text = text[n:]
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Packed is a policy's files, ready to be stored. Making one takes time, and no lock.
type Packed struct {
	hashes map[string]string   // by name
	chunks map[string][][]byte // by hash
}

// Pack compresses a policy's files. The calls' changes queue behind whatever a reload writes.
func Pack(files map[string]string) Packed {
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(chunkSize)) // the options are valid
	source := Packed{map[string]string{}, map[string][][]byte{}}
	var piece, packed []byte
	for name, text := range files {
		hash := hashText(text)
		for source.hashes[name], source.chunks[hash] = hash, nil; text != ""; text = text[len(piece):] {
			piece = append(piece[:0], text[:min(len(text), chunkSize)]...)
			packed = encoder.EncodeAll(piece, packed[:0])
			source.chunks[hash] = append(source.chunks[hash], slices.Clone(packed))
		}
	}
	return source
}

// AddGeneration stores a policy's source under the next number, and makes it the active one.
func (s *Store) AddGeneration(g Generation, source Packed) (Generation, error) {
	known, err := s.Generations()
	if err != nil {
		return g, err
	}
	g.Number, g.Files = 1, source.hashes
	if len(known) > 0 {
		g.Number = known[len(known)-1].Number + 1
	}
	stored := filesOf(known)
	for hash, chunks := range source.chunks {
		for i := 0; !stored[hash] && i < len(chunks); i++ {
			if err := s.set(chunkKey(hash, i), chunks[i]); err != nil {
				return g, err
			}
		}
	}
	// The generation exists only once this is written, so a crash leaves at worst unused chunks.
	return g, s.update(func(txn *badger.Txn) error {
		if err := setJSON(txn, key(generationPrefix, g.Number), g); err != nil {
			return err
		}
		return setJSON(txn, activeKey, Active{g.Number, g.Hash})
	})
}

func setJSON[T Generation | Active](txn *badger.Txn, key []byte, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return txn.Set(key, text)
}

func filesOf(generations []Generation) map[string]bool {
	hashes := map[string]bool{}
	for _, g := range generations {
		for _, hash := range g.Files {
			hashes[hash] = true
		}
	}
	return hashes
}

// Generations lists the stored generations, oldest first.
func (s *Store) Generations() (all []Generation, err error) {
	err = scan(s.db, []byte{generationPrefix}, nil, func(_, value []byte) error {
		all = append(all, Generation{})
		return json.Unmarshal(value, &all[len(all)-1])
	})
	return all, err
}

// Source returns the text of a generation's files, by name.
func (s *Store) Source(g Generation) (map[string]string, error) {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(2*chunkSize)) // the options are valid
	defer decoder.Close()
	source := map[string]string{}
	for name, hash := range g.Files {
		var text strings.Builder
		err := scan(s.db, append([]byte{filePrefix}, hash...), nil, func(_, chunk []byte) error {
			piece, _ := decoder.DecodeAll(chunk, nil) // the hash shows any damage
			text.Write(piece)
			return nil
		})
		if err != nil {
			return nil, err
		}
		if source[name] = text.String(); hashText(source[name]) != hash {
			return nil, fmt.Errorf("the stored copy of %s in generation %d is damaged", name, g.Number)
		}
	}
	return source, nil
}

// Active returns the active generation, whose number is 0 in a new store.
func (s *Store) Active() (active Active, err error) {
	text, err := get(s.db, activeKey)
	if text != nil {
		err = json.Unmarshal(text, &active)
	}
	return active, err
}

// SetActive makes a stored generation the active one.
func (s *Store) SetActive(active Active) error {
	return s.update(func(txn *badger.Txn) error { return setJSON(txn, activeKey, active) })
}

// PruneGenerations deletes all but the newest generations and those that are still needed.
func (s *Store) PruneGenerations(newest int, needed []uint64) error {
	all, err := s.Generations()
	if err != nil {
		return err
	}
	var kept []Generation
	var unused [][]byte
	for i, g := range all {
		if i >= len(all)-newest || slices.Contains(needed, g.Number) {
			kept = append(kept, g)
		} else {
			unused = append(unused, key(generationPrefix, g.Number))
		}
	}
	if err := s.deleteFrom(s.db, unused); err != nil {
		return err
	}
	used, unused := filesOf(kept), nil
	err = scan(s.db, []byte{filePrefix}, nil, func(key, _ []byte) error {
		if !used[string(key[1:1+2*sha256.Size])] {
			unused = append(unused, slices.Clone(key))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.deleteFrom(s.db, unused)
}
