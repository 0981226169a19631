package repl

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/predicate"
)

// This file cuts the lines of a pipe or a paste into entries.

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
	whole  bool   // all of the text is at hand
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

// next returns the next entry, or io.EOF.
//
// A line that leaves a bracket or quote open takes the lines up to its end with it, but only if they
// parse together: one slip must not swallow the rest. Where more lines have already come, an entry
// also takes those that can only be more of it, as a WHERE under a FROM is.
func (s *script) next() (string, error) {
	first, ok := s.peek(0)
	if !ok {
		return "", s.err
	}
	lines := 1
	if name, _ := splitCommand(first); name == "" || expressionIn(first) != "" {
		lines = s.extent(first)
	}
	entry := strings.Join(s.ahead[:lines], "\n")
	s.ahead = s.ahead[lines:]
	return entry, nil
}

// longestDoubt bounds the lines of one entry that may or may not belong to it, since each costs a parse.
const longestDoubt = 200

// extent returns how many lines the entry that starts with the first has: the most that parse
// together, but no fewer than are sure to be its own.
func (s *script) extent(first string) int {
	var n nesting
	open := n.add(s.grammar, expressionIn(first))
	statement := job.IsStatement(expressionIn(first), s.grammar)
	last, sure := first, 1
	var ends []int // the greater counts of lines after which nothing is open
	for i := 1; len(ends) < longestDoubt && (open || s.hasArrived(i) && !s.isBlank(expressionIn(first))); i++ {
		line, ok := s.peek(i)
		if name, _ := splitCommand(line); !ok || name != "" {
			break
		}
		link := maybe
		if !open {
			link = s.linkOf(last, line, statement)
		}
		if link == never {
			break
		}
		open = n.add(s.grammar, "\n"+line)
		if link == surely {
			sure, ends = i+1, nil
		} else if !open && !s.isBlank(line) {
			ends = append(ends, i+1)
		}
		if !s.isBlank(line) {
			last = line
		}
	}
	for _, lines := range slices.Backward(ends) {
		if s.parses(expressionIn(strings.Join(s.ahead[:lines], "\n"))) {
			return lines
		}
	}
	return sure
}

// hasArrived reports whether line i can be read without waiting for whoever types.
func (s *script) hasArrived(i int) bool { return s.whole || i < len(s.ahead) || s.in.Buffered() > 0 }

// joints are the words and signs that stand within an entry, and so can neither start nor end one.
const joints = " FROM WHERE AND OR XOR JOIN INNER LEFT RIGHT FULL CROSS ON USING LIMIT OFFSET GROUP ORDER HAVING" +
	" UNION AS WHEN THEN ELSE END IN IS LIKE BETWEEN , = < > <= >= <> != * / || "

// A link says whether a line is more of the entry before it.
type link uint8

const (
	never link = iota
	maybe      // if they parse together
	surely
)

// linkOf returns the link of a line to the entry whose last line is given.
func (s *script) linkOf(last, line string, statement bool) link {
	_, end := s.ends(last)
	start, _ := s.ends(line)
	switch {
	case end == ";":
		return never
	case s.isBlank(line), end == "SELECT":
		return maybe
	case isJoint(start) && !s.parses(line): // as LEFT(a, 1) = 'x' does
		return surely
	case start == "SELECT" && end != "UNION":
		return never
	case statement && s.whole && !s.parses(line):
		return surely
	case statement && (s.whole || isJoint(start) || !s.parses(line)):
		return maybe
	}
	// In a pipe, a predicate that stops short is a slip, and the next line is an entry of its own.
	unfinished := end == "NOT" || end == "+" || end == "-" || end != "END" && isJoint(end)
	if unfinished && (s.whole || statement) {
		return maybe
	}
	return never
}

func isJoint(word string) bool { return strings.Contains(joints, " "+word+" ") }

// ends returns the first and the last lexeme of a line that are not comments, in capitals.
func (s *script) ends(line string) (first, last string) {
	for l := range s.grammar.Lexemes(line) {
		if l.Class != predicate.CommentLexeme {
			last = strings.ToUpper(line[l.Span.Start:l.Span.End])
			first = cmp.Or(first, last)
		}
	}
	return first, last
}
