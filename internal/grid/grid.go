// Package grid lays text out in columns for a terminal, by display width.
package grid

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/terminal"
)

const (
	heldRows  = 1000    // the widths come from this many rows,
	heldBytes = 4 << 20 // or from fewer if they are long
	widest    = 200     // a longer cell overflows its column, and so does not pad every other row
	narrowest = 8       // columns are left out before any is squeezed further
	gap       = "  "
)

// A Column is a heading, and the side that the cells under it keep to.
type Column struct {
	Name  string
	Right bool
	Spare bool // it is left out before any that is not
}

// A Writer aligns rows under a heading. It holds only the first rows; a wider cell after
// those widens its column from there on.
type Writer struct {
	out     *bufio.Writer
	fit     int
	columns []Column
	needs   []int // the widest cell of each column so far
	widths  []int // 0 for a column that is left out; nil while rows are held
	held    [][]string
	size    int
}

// New returns a Writer. If fit is positive no line is wider: cells are clipped, and then columns
// left out from the last, with an ellipsis at the end of the line.
func New(w io.Writer, fit int, columns ...Column) *Writer {
	g := &Writer{out: bufio.NewWriter(w), fit: fit, columns: columns, needs: make([]int, len(columns))}
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	g.Row(names...)
	return g
}

// Row adds a row, with one cell for each column. It escapes them.
func (g *Writer) Row(cells ...string) {
	escaped := make([]string, len(g.columns))
	for i := range min(len(cells), len(escaped)) {
		escaped[i] = terminal.Escape(cells[i])
	}
	g.add(escaped)
}

// Write adds whole lines of cells that are already escaped, with tabs between them.
func (g *Writer) Write(lines []byte) (int, error) {
	for line := range strings.Lines(string(lines)) {
		g.add(strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return len(lines), g.out.Flush()
}

// Flush writes the rows that are held, and returns the first error from any write.
func (g *Writer) Flush() error {
	if g.widths == nil {
		g.release()
	}
	return g.out.Flush()
}

func (g *Writer) add(cells []string) {
	wider := false
	for i, cell := range cells {
		g.size += len(cell) + 16
		if w := max(min(Width(cell), widest), 1); w > g.needs[i] {
			g.needs[i], wider = w, true
		}
	}
	if g.widths != nil {
		if wider {
			g.arrange()
		}
		g.print(cells)
		return
	}
	g.held = append(g.held, cells)
	if len(g.held) > heldRows || g.size > heldBytes {
		g.release()
	}
}

func (g *Writer) release() {
	g.arrange()
	rule := make([]string, len(g.widths))
	for i, w := range g.widths {
		rule[i] = strings.Repeat("-", w)
	}
	for _, cells := range slices.Insert(g.held, 1, rule) {
		g.print(cells)
	}
	g.held = nil
}

// arrange shows as many columns as it can, and then lets them be as wide as it can.
func (g *Writer) arrange() {
	g.widths = slices.Clone(g.needs)
	shown, most := len(g.needs), widest
	fits := func(most int) bool {
		total := -len(gap)
		if shown < len(g.needs) {
			total = 1
		}
		for _, w := range g.widths {
			total += min(w, most) + min(w, 1)*len(gap)
		}
		return g.fit <= 0 || total <= g.fit
	}
	for _, spare := range []bool{true, false} {
		for i, c := range slices.Backward(g.columns) {
			if c.Spare == spare && shown > 1 && !fits(narrowest) {
				g.widths[i], shown = 0, shown-1
			}
		}
	}
	for most > 1 && !fits(most) {
		most--
	}
	for i, w := range g.widths {
		g.widths[i] = min(w, most)
	}
}

func (g *Writer) print(cells []string) {
	line := g.out.AvailableBuffer()
	spaces := 0 // owed, and never written at the end of a line
	put := func(text string) {
		for ; text != "" && spaces > 0; spaces-- {
			line = append(line, ' ')
		}
		line = append(line, text...)
	}
	for i, width := range g.widths {
		if width == 0 {
			continue
		}
		cell := cells[i]
		if g.fit > 0 && len(cell) > width {
			cell = Clip(cell, width)
		}
		pad := max(width-Width(cell), 0)
		if g.columns[i].Right {
			spaces, pad = spaces+pad, 0
		}
		put(cell)
		spaces += pad + len(gap)
	}
	if slices.Contains(g.widths, 0) {
		put("…")
	}
	_, _ = g.out.Write(append(line, '\n')) // out keeps the error for Flush
}
