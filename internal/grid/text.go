package grid

import (
	"github.com/rivo/uniseg"
	"github.com/wherec/wherec/internal/terminal"
)

// Width returns how many columns of a terminal some escaped text takes.
func Width(s string) int {
	if terminal.IsPlain(s) {
		return len(s)
	}
	return uniseg.StringWidth(s)
}

// Clip returns escaped text that is at most so wide, ending in an ellipsis if it was cut.
func Clip(s string, width int) string {
	kept, used := 0, 0
	for rest, state := s, -1; rest != ""; {
		var w int
		_, rest, w, state = uniseg.FirstGraphemeClusterInString(rest, state)
		used += w
		if used > width {
			return s[:kept] + "…"
		}
		if used < width {
			kept = len(s) - len(rest)
		}
	}
	return s
}
