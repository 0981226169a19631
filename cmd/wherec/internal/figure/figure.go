// Package figure writes measurements, bars and their captions for people to read.
package figure

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Count returns n, which is not negative, with its thousands set apart.
func Count[T int | int64](n T) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Rows returns "1 row" or "n rows".
func Rows[T int | int64](n T) string {
	if n == 1 {
		return "1 row"
	}
	return Count(n) + " rows"
}

// Digits returns x to three significant digits, or to the unit if it has more before the point.
func Digits(x float64) string {
	switch {
	case x <= 0:
		return "0"
	case x >= 99.95:
		return Count(int64(math.Round(x)))
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(x*1.0005))), 64)
}

// Scaled returns x in the largest unit that leaves a digit before the point. Each unit is a
// thousand of the one before. A whole number of the first has no decimals.
func Scaled(x float64, units ...string) string {
	if 0 < x && x < 100 && x == math.Trunc(x) {
		return Count(int64(x)) + units[0]
	}
	for ; x >= 999.5 && len(units) > 1; units = units[1:] {
		x /= 1000
	}
	return Digits(x) + units[0]
}

// Time returns a duration such as 1.25 ms.
func Time(d time.Duration) string { return Scaled(float64(d), " ns", " µs", " ms", " s") }

// Bar returns a bar that is so many columns wide for the whole. Only nothing has no bar at all.
func Bar(part, whole float64, width int) string {
	if part <= 0 || whole <= 0 {
		return ""
	}
	eighths := max(int(math.Round(min(part/whole, 1)*float64(8*width))), 1)
	return strings.Repeat("█", eighths/8) + [...]string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}
