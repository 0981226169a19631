package repl

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/wherec/wherec/predicate"
)

// A nesting follows the brackets, quotes and comments of a text that arrives in pieces.
type nesting struct {
	depth int
	quote string // a quotation or comment that has not ended
}

// add takes the next piece, and reports whether anything is still open.
func (n *nesting) add(g *predicate.Grammar, piece string) (open bool) {
	text := n.quote + piece
	n.quote = ""
	for l := range g.Lexemes(text) {
		switch word := text[l.Span.Start:l.Span.End]; {
		case l.Open:
			n.quote = word
		case word == "(":
			n.depth++
		case word == ")" && n.depth == 0:
			return false // no later line can mend it
		case word == ")":
			n.depth--
		}
	}
	return n.depth > 0 || n.quote != ""
}

// A script cuts plain lines into entries.
type script struct {
	*session
	in     *bufio.Reader
	ahead  []string
	err    error
	prompt string // for a terminal that cannot be drawn on
}

// peek returns line i of those that have not yet run.
func (s *script) peek(i int) (string, bool) {
	for len(s.ahead) <= i && s.err == nil {
		if s.prompt != "" && i > 0 {
			s.say(continuation)
		} else {
			s.say(s.prompt)
		}
		var line string
		if line, s.err = s.in.ReadString('\n'); s.err == nil || line != "" && errors.Is(s.err, io.EOF) {
			s.ahead = append(s.ahead, strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff"))
		}
	}
	if len(s.ahead) <= i {
		return "", false
	}
	return s.ahead[i], true
}

// next returns the next line, or io.EOF. A line that leaves a bracket or quote open takes the
// lines up to its end with it, but only if they parse together: one slip must not swallow the rest.
func (s *script) next() (string, error) {
	entry, ok := s.peek(0)
	if !ok {
		return "", s.err
	}
	var n nesting
	lines, open := 1, n.add(s.grammar, expressionIn(entry))
	for ; open; lines++ {
		line, ok := s.peek(lines)
		if name, _ := splitCommand(line); !ok || name != "" {
			break
		}
		open = n.add(s.grammar, "\n"+line)
	}
	if whole := strings.Join(s.ahead[:lines], "\n"); lines > 1 && !open && s.parses(expressionIn(whole)) {
		entry = whole
	} else {
		lines = 1
	}
	s.ahead = s.ahead[lines:]
	return entry, nil
}
