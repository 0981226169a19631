package figure

import (
	"strings"

	"github.com/wherec/wherec/internal/grid"
	"github.com/wherec/wherec/internal/terminal"
)

// mostLines keeps a generated predicate from filling the screen.
const mostLines = 8

// Wrap returns text, escaped, as lines that start with first and then with rest. If width is
// positive they break at spaces so as to fit it, and an ellipsis stands for what still does not.
func Wrap(first, rest, text string, width int) string {
	text = OneLine(text)
	if width <= 0 {
		return first + terminal.Escape(text) + "\n"
	}
	var b strings.Builder
	room := max(width-grid.Width(first), 16)
	line, lines := "", 1
	for word := range strings.SplitSeq(terminal.Escape(text), " ") {
		if line != "" && lines < mostLines && grid.Width(line+word) > room {
			b.WriteString(first + grid.Clip(line[:len(line)-1], room) + "\n")
			first, line, lines, room = rest, "", lines+1, max(width-grid.Width(rest), 16)
		}
		line += word + " "
		if lines == mostLines && grid.Width(line) > room+1 {
			break
		}
	}
	return b.String() + first + grid.Clip(line[:len(line)-1], room) + "\n"
}

// OneLine returns text with a space in place of each line break and the indentation after it.
func OneLine(text string) string {
	lines := strings.Split(text, "\n")
	for i := 1; i < len(lines); i++ {
		lines[i-1], lines[i] = strings.TrimSuffix(lines[i-1], "\r"), strings.TrimLeft(lines[i], " \t")
	}
	return strings.Join(lines, " ")
}
