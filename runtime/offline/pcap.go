package offline

import (
	"io"

	"github.com/cordboard/cordboard/codec/capture"
)

// WritePcap writes the tests' messages as a capture, one test after another.
func WritePcap(w io.Writer, results []Result) error {
	file, err := capture.NewWriter(w)
	if err != nil {
		return err
	}
	for _, r := range results {
		for _, m := range r.history {
			if m.port != nil {
				continue
			}
			if err := file.Write(m.At.Time(), m.OPC, m.DPC, m.Octets); err != nil {
				return err
			}
		}
	}
	return nil
}
