package figure

import (
	"strings"
	"testing"
	"time"
)

func TestFigures(t *testing.T) {
	for _, c := range [][2]string{
		{Count(999), "999"}, {Count(1234567), "1,234,567"}, {Rows(1), "1 row"}, {Rows(0), "0 rows"},
		{Digits(0.08764), "0.0876"}, {Digits(9.999), "10.0"}, {Digits(99.96), "100"},
		{Scaled(4, " bytes", " kB"), "4 bytes"}, {Time(0), "0 ns"}, {Time(999_600), "1.00 ms"}, {Time(time.Hour), "3,600 s"},
		{Bar(0, 1, 4), ""}, {Bar(1, 1e9, 4), "▏"}, {Bar(3, 8, 4), "█▌"}, {Bar(9, 1, 2), "██"},
		{Wrap("", "", "a AND\r\n\tb = '\x1b'", 0), "a AND b = '\\x1b'\n"},
		{Wrap("> ", "  ", "東京都 大阪府 京都府 北海道", 18), "> 東京都 大阪府\n  京都府 北海道\n"},
		{Wrap("", "", strings.Repeat("x", 30), 20), strings.Repeat("x", 19) + "…\n"},
		{Wrap("", "", strings.Repeat("fifteen-letters ", 20), 20), strings.Repeat("fifteen-letters\n", mostLines-1) + "fifteen-letters fif…\n"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
