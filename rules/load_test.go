package rules

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"testing"
	"testing/fstest"
	"time"
)

// BenchmarkCompile reports a table's compile time over that of encoding/csv and a map, in turns.
func BenchmarkCompile(b *testing.B) {
	for _, rows := range []int{250_000, 1_000_000, 4_000_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			text := []byte("tn,lrn\n")
			for i := range rows {
				text = fmt.Appendf(text, "%d,%d0000\n", 2_002_000_000+i*7, 300_000+i*31%3000)
			}
			folder := fstest.MapFS{"p.cord": {Data: []byte(base + `table PORTED from "p.csv"`)}, "p.csv": {Data: text}}
			var ours, plain time.Duration
			for b.Loop() {
				began := time.Now()
				if _, err := Compile(folder); err != nil {
					b.Fatal(err)
				}
				between, loaded, reader := time.Now(), map[string]string{}, csv.NewReader(bytes.NewReader(text))
				reader.ReuseRecord = true
				for record, err := reader.Read(); err == nil; record, err = reader.Read() {
					loaded[record[0]] = record[1]
				}
				ours, plain = ours+between.Sub(began), plain+time.Since(between)
			}
			b.ReportMetric(float64(ours)/float64(b.N*rows), "ns/row")
			b.ReportMetric(float64(ours)/float64(plain), "of-csv+map")
		})
	}
}
