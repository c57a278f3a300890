package console

import (
	"cmp"
	"time"

	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
)

// days is a run of whole days in a time zone. An end that is not given is the zero time.
type days struct {
	from, to time.Time
	zone     *time.Location
}

func zoneField() webui.Field { return webui.Field{Name: "zone", Label: "Time zone", Value: "UTC"} }

// days reads "from", "to" and "zone".
func (v *visit) days() (days, error) {
	from, to, err := v.period()
	zone, zoneErr := ledger.ParseZone(v.param("zone"))
	if zoneErr != nil {
		return days{}, cmp.Or(err, mistyped("The time zone must be a name such as UTC or America/New_York."))
	}
	return days{midnightIn(zone, from), midnightIn(zone, to), zone}, err
}

func midnightIn(zone *time.Location, day time.Time) time.Time {
	if day.IsZero() {
		return day
	}
	return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, zone)
}

// show gives an instant in the days' zone.
func (d days) show(t time.Time) webui.Value {
	shown := webui.Time(t)
	if d.zone != time.UTC {
		shown.Text = t.In(d.zone).Format("2 Jan 2006, 15:04 MST")
	}
	return shown
}

// unlessToCome turns a midnight that is still to come into the zero time, which the ledger reads as now.
func (v *visit) unlessToCome(midnight time.Time) time.Time {
	if midnight.After(v.now) {
		return time.Time{}
	}
	return midnight
}
