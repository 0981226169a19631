package value_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/wherec/wherec/planner/value"
)

func TestCalendarAgainstPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 10000 {
		year := []int{0, 9999, 100 * r.IntN(100), r.IntN(10000)}[r.IntN(4)]
		at := time.Date(year, 1, 1+r.IntN(365), 0, 0, 0, 0,
			time.UTC).Add(time.Duration(r.Int64N(86400e6)) * time.Microsecond)
		v := value.OfTime(at)
		for name, want := range map[string]int{
			"YEAR": at.Year(), "QUARTER": (int(at.Month()) + 2) / 3, "MONTH": int(at.Month()), "DAY": at.Day(),
			"DAYOFWEEK": int(at.Weekday()) + 1, "DAYOFYEAR": at.YearDay(),
			"HOUR": at.Hour(), "MINUTE": at.Minute(), "SECOND": at.Second(), "MICROSECOND": at.Nanosecond() / 1000,
		} {
			if got := call(t, name, "", v); value.Compare(got, value.OfInt(int64(want))) != 0 {
				t.Fatalf("%s(%v) = %v, want %d", name, at, got, want)
			}
		}
		local := at.In(time.FixedZone("", (r.IntN(97)-48)*900))
		if got, ok := value.ParseTime(local.Format(time.RFC3339Nano)); local.Year() == year &&
			(!ok || !got.Time().Equal(at)) {
			t.Fatalf("%v was read as %v", local, got)
		}

		months := r.IntN(2401) - 1200
		want := at.AddDate(0, months, 0)
		clamped := want.Day() != at.Day()
		if clamped {
			want = want.AddDate(0, 0, -want.Day())
		}
		moved := call(t, "DATE_ADD", "MONTH", v, value.OfInt(int64(months)))
		if outside := want.Year() < 0 || want.Year() > 9999; moved.IsNull() != outside || !outside &&
			!moved.Time().Equal(want) {
			t.Fatalf("%v + %d months = %v, want %v", at, months, moved, want)
		}
		if got := call(t, "TIMESTAMPDIFF", "MONTH", v, moved); !moved.IsNull() && !clamped &&
			got.Float() != float64(months) {
			t.Fatalf("from %v to %v is %v months, want %d", v, moved, got, months)
		}
	}
}

func TestTimesOutsideTheCalendar(t *testing.T) {
	for _, v := range []value.Value{value.OfDate(math.MaxInt64), value.OfDate(-719529), value.OfTimestamp(math.MinInt64)} {
		for _, got := range []value.Value{
			call(t, "YEAR", "", v), call(t, "DATEDIFF", "", v, v), call(t, "TIMESTAMPDIFF", "DAY", v, v),
			call(t, "DATE_ADD", "DAY", v, value.OfInt(1)), call(t, "CAST", "DATE", v), call(t, "CAST", "SIGNED", v),
		} {
			if !got.IsNull() {
				t.Errorf("a function of %v gave %v", v, got)
			}
		}
	}
}

func TestFarDatesBecomeTimestamps(t *testing.T) {
	const lastDay = math.MaxInt64 / 86_400_000_000
	for days, fits := range map[int64]bool{4_000_000: true, -lastDay: true, lastDay: true, lastDay + 1: false,
		-lastDay - 1: false} {
		date := value.OfDate(days)
		if got := call(t, "CAST", "TIMESTAMP", date); (got.Type() == value.Timestamp &&
			value.Compare(got, date) == 0) != fits {
			t.Errorf("day %d became %v", days, got)
		}
	}
}
