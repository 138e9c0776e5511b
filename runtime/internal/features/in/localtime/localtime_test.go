package localtime

import (
	"testing"
	"time"
	_ "time/tzdata"
)

// The expected instants come from walking the clock a quarter of an hour at a time.
func TestEachDateHasItsTimeOnceAndNeverEarly(t *testing.T) {
	for _, change := range []struct{ zone, date string }{
		{"America/Chicago", "2026-03-08"}, {"America/Chicago", "2026-11-01"}, {"Europe/Berlin", "2026-03-29"}, {"Europe/Berlin", "2026-10-25"},
		{"America/Havana", "2026-03-08"}, {"America/Havana", "2026-11-01"}, {"America/Santiago", "2026-04-05"}, {"America/Santiago", "2026-09-06"},
		{"Australia/Lord_Howe", "2026-04-05"}, {"Australia/Lord_Howe", "2026-10-04"}, {"America/St_Johns", "2006-10-29"},
		{"America/Nuuk", "2026-03-29"}, {"Pacific/Chatham", "2026-09-27"}, {"Antarctica/Troll", "2026-10-25"}, {"Pacific/Apia", "2011-12-30"},
		{"Pacific/Kiritimati", "2040-12-31"}, {"America/Chicago", "2040-12-31"},
	} {
		zone, err := time.LoadLocation(change.zone)
		if err != nil {
			t.Fatal(err)
		}
		date, _ := time.Parse(time.DateOnly, change.date)
		for timeOfDay := time.Duration(0); timeOfDay < day; timeOfDay += 15 * time.Minute {
			now := date.Add(-4 * day)
			var last time.Time
			for reading := date.Add(-2 * day).Add(timeOfDay); reading.Before(date.Add(2 * day)); reading = reading.Add(day) {
				for now.In(zone).Format(time.DateTime) < reading.Format(time.DateTime) {
					now = now.Add(15 * time.Minute)
				}
				if got := First(reading, zone); !got.Equal(now) {
					t.Fatalf("%s: %v is at %v, not %v", zone, reading, now.In(zone), got)
				}
				if got := NextDaily(last, timeOfDay, zone); !last.IsZero() && now.After(last) && !got.Equal(now) {
					t.Fatalf("%s: after %v comes %v, not %v", zone, last.In(zone), now.In(zone), got)
				}
				last = now
			}
		}
	}
}
