package audit

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

func TestTheLogIsBoundedAndOutlastsATornLine(t *testing.T) {
	data := t.TempDir()
	log := Commands(data)
	for i := range keptFiles + 3 {
		for _, err := range []error{log.Add(Entry{Action: strconv.Itoa(i)}), os.Truncate(log.path, fileSize-1), log.Add(Entry{Action: "after\nthe tear"})} {
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	files, _ := filepath.Glob(filepath.Join(data, "*"))
	latest, err := log.Latest(4)
	if err != nil || len(files) != keptFiles+1 || latest[0].Action != "after\nthe tear" || latest[1].Action != "10" || latest[3].Action != "9" {
		t.Errorf("%v, in %v: %+v", err, files, latest)
	}
}
