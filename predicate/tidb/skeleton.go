package tidb

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/wherec/wherec/predicate"
)

// maxTables also bounds how deeply TiDB's parser recurses over a FROM clause.
const maxTables = 256

// A skeleton is one SELECT with each expression and name replaced by a placeholder, which is all
// that TiDB's parser sees. So an expression means what it means alone, with the same errors and
// limits, and no literal or deep nesting reaches a parser that would crash on it.
type skeleton struct {
	*source
	nested   bool // it is a subquery
	next     int  // the lexeme to read
	end      int  // the lexeme after its last
	pieces   []piece
	clause   string // SELECT, FROM or WHERE
	brackets []predicate.Span
	tables   int
	bases    []int // the first table after the last comma, outside all brackets and in each open one
	full     bool  // the join that is being read is FULL, which TiDB's parser lacks and sees as LEFT

	postponed     int   // the last table that starts a nested join whose ON has gone to the WHERE
	aggregate     error // held back, since a GROUP BY further on is the better thing to name
	limit, offset int64
}

// A piece is a word of a skeleton.
type piece struct {
	word string // a keyword, punctuation, or a placeholder: p and the piece's number
	span predicate.Span
	name string         // what a placeholder for a name stands for
	item predicate.Item // what one for an expression stands for

	// For the first table on the right of a join:
	base int  // the first table that a comma or a bracket leaves on its left
	full bool // the join is FULL
}

// refusals names the clauses that a word starts, where a keyword or an alias could stand.
var refusals = [][2]string{
	{"GROUP BY", "GROUP BY"}, {"ORDER BY", "ORDER BY"}, {"HAVING", "HAVING"},
	{"WINDOW", "WINDOW"}, {"QUALIFY", "QUALIFY"},
	{"UNION", "UNION"}, {"EXCEPT", "EXCEPT"}, {"INTERSECT", "INTERSECT"}, {"INTO", "INTO"}, {"PROCEDURE", "PROCEDURE"},
	{"FOR UPDATE", "FOR UPDATE"}, {"FOR SHARE", "FOR SHARE"}, {"LOCK IN", "LOCK IN SHARE MODE"},
	{"FETCH", "FETCH (write LIMIT)"}, {"OFFSET", "OFFSET without LIMIT"},
	{"NATURAL", "NATURAL JOIN"},
	{"SEMI JOIN", "SEMI JOIN (write EXISTS)"}, {"ANTI JOIN", "ANTI JOIN (write NOT EXISTS)"}, {"ASOF", "ASOF JOIN"},
	{"MINUS SELECT", "MINUS"}, {"MINUS (", "MINUS"}, {"WITH (", "a table hint (WITH)"},
	{"POSITIONAL JOIN", "POSITIONAL JOIN"}, {"STRAIGHT_JOIN", "STRAIGHT_JOIN"}, {"LATERAL", "LATERAL"},
	{"USE", "USE INDEX"}, {"FORCE", "FORCE INDEX"}, {"IGNORE", "IGNORE INDEX"}, {"PARTITION", "PARTITION"},
	{"TABLESAMPLE", "TABLESAMPLE"}, {"OVER", "a window function (OVER)"}, {"FILTER (", "FILTER"},
}

var otherStatements = strings.Fields("WITH INSERT UPDATE DELETE REPLACE CREATE DROP ALTER SHOW SET VALUES TABLE EXPLAIN")

var modifiers = []string{
	"DISTINCT", "DISTINCTROW", "HIGH_PRIORITY", "STRAIGHT_JOIN", "SQL_CALC_FOUND_ROWS",
	"SQL_SMALL_RESULT", "SQL_BIG_RESULT", "SQL_BUFFER_RESULT", "SQL_CACHE", "SQL_NO_CACHE",
}

// build reads the lexemes, converts the expressions among them, and refuses what cannot be run.
func (k *skeleton) build() error {
	err := k.head()
	for err == nil && k.next < k.end {
		switch word := k.word(k.next); {
		case word == "LIMIT":
			return k.limitClause()
		case word == "," && k.clause == "SELECT":
			k.keep()
			err = k.item()
		case word == "FROM" && k.clause == "SELECT", word == "JOIN", word == ",":
			if word != "JOIN" {
				k.bases[len(k.bases)-1] = k.tables
			}
			k.clause = "FROM"
			k.keep()
			err = k.table()
		case word == "ON":
			k.keep()
			err = k.expression()
		case word == "WHERE":
			k.clause = word
			k.keep()
			err = k.where()
		case word == "USING":
			err = k.using()
		case word == "AS":
			k.keep()
			err = k.name()
		case word == ")":
			err = k.closeBracket()
		case (word == "CROSS" || word == "OUTER") && k.spells(k.next+1, "APPLY"):
			err = k.refuse(k.cover(k.next, k.next+1), word+" APPLY")
		case word == "INNER", word == "CROSS", word == "LEFT", word == "RIGHT", word == "OUTER":
			k.keep()
		case k.spells(k.next, "FULL", "JOIN"), k.spells(k.next, "FULL", "OUTER"):
			k.keep()
			k.pieces[len(k.pieces)-1].word, k.full = "LEFT", true
		default:
			if err = k.refusal(); err == nil {
				err = k.name()
			}
		}
	}
	return err
}

func (k *skeleton) head() error {
	switch word := k.word(k.next); {
	case word == "SELECT":
	case word == "(":
		for i := k.next; i < k.end; i++ {
			if word = k.word(i); k.spells(i-1, ")") && (word == "UNION" || word == "EXCEPT" || word == "INTERSECT") {
				return k.refuse(k.at(i).Span, word)
			}
		}
		return k.refuse(k.at(k.next).Span, "a statement in brackets")
	case slices.Contains(otherStatements, word):
		return k.fail(predicate.Unsupported, k.at(k.next).Span, word+" is not supported: a statement starts with SELECT")
	default:
		return k.unexpected(k.next, ": a statement starts with SELECT")
	}
	k.clause = "SELECT"
	k.keep()
	// Duplicates in a subquery change nothing.
	if k.spells(k.next, "ALL") && !k.spells(k.next+1, ".") || k.nested && k.spells(k.next, "DISTINCT") {
		k.next++
	}
	word := k.word(k.next)
	if slices.Contains(modifiers, word) || word == "TOP" && k.at(k.next+1).Class == predicate.NumberLexeme {
		return k.refuse(k.at(k.next).Span, word)
	}
	return k.item()
}

// refusal returns an error if the next lexemes start a clause that cannot be run.
func (k *skeleton) refusal() error {
	if k.spells(k.next, ";") {
		return k.refuse(k.at(k.next).Span, "more than one statement")
	}
	for _, r := range refusals {
		if first, second, two := strings.Cut(r[0], " "); k.spells(k.next, first) && (!two || k.spells(k.next+1, second)) {
			return k.refuse(k.at(k.next).Span, r[1])
		}
	}
	return nil
}

// keep passes the next lexeme on as it is.
func (k *skeleton) keep() {
	k.pieces = append(k.pieces, piece{word: k.word(k.next), span: k.at(k.next).Span})
	k.next++
}

// replace passes on a placeholder for the next n lexemes.
func (k *skeleton) replace(n int, p piece) {
	p.word, p.span = "p"+strconv.Itoa(len(k.pieces)), k.cover(k.next, k.next+n-1)
	k.pieces = append(k.pieces, p)
	k.next += n
}

// piece returns what a placeholder in TiDB's tree stands for.
func (k *skeleton) piece(placeholder ast.CIStr) piece {
	if i, err := strconv.Atoi(strings.TrimPrefix(placeholder.O, "p")); err == nil {
		return k.pieces[i]
	}
	return piece{}
}

func (k *skeleton) expressionPiece(node ast.ExprNode) piece {
	if column, ok := node.(*ast.ColumnNameExpr); ok {
		return k.piece(column.Name.Name)
	}
	return piece{}
}

func (k *skeleton) name() error {
	name, err := k.nameAt(k.next)
	if err == nil {
		k.replace(1, piece{name: name})
	}
	return err
}

// nameAt unquotes the name of a table, an alias, or a column of USING.
func (k *skeleton) nameAt(i int) (string, error) {
	l := k.at(i)
	// In MySQL two strings in a row are one, so the second cannot be taken for an alias.
	alias := l.Class == predicate.StringLexeme && k.clause == "SELECT" && k.at(i-1).Class != predicate.StringLexeme
	switch {
	case i >= k.end, slices.Contains([]string{"SELECT", "FROM", "WHERE", "JOIN", "ON"}, k.word(i)):
	case l.Class == predicate.NameLexeme, l.Class == predicate.KeywordLexeme:
		return k.typed(l.Span), nil
	case l.Class == predicate.QuotedLexeme, alias:
		v, err := k.grammar.Parse(k.typed(l.Span))
		if err != nil {
			return "", k.own(err, l.Span.Start)
		}
		if v.Tokens[0].Name != "" {
			return v.Tokens[0].Name, nil
		}
	}
	return "", k.unexpected(i, "")
}

func (k *skeleton) item() error {
	switch i := k.next; {
	case k.spells(i, "*"):
		k.replace(1, piece{item: predicate.Item{Kind: predicate.StarItem}})
	case k.spells(i+1, ".", "*"):
		table, err := k.nameAt(i)
		k.replace(3, piece{item: predicate.Item{Kind: predicate.StarItem, Table: table}})
		return err
	case k.spells(i, "COUNT", "(", "*", ")") && k.endsItem(i+4):
		k.replace(4, piece{item: predicate.Item{Kind: predicate.CountItem}})
	default:
		return k.expression()
	}
	return nil
}

// endsItem reports whether lexeme i is no operator, by asking where an expression before it would end.
func (k *skeleton) endsItem(i int) bool {
	_, end, err := k.grammar.ParseAt("0 "+k.typed(k.at(i).Span), 0)
	return i >= k.end || k.spells(i, "OVER") || err == nil && end == 1
}

var aggregates = strings.Fields(`COUNT SUM AVG MIN MAX GROUP_CONCAT STRING_AGG ARRAY_AGG
	JSON_ARRAYAGG JSON_OBJECTAGG ANY_VALUE
	BIT_AND BIT_OR BIT_XOR STD STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP APPROX_COUNT_DISTINCT`)

// expression converts the expression that comes next.
func (k *skeleton) expression() error {
	v, end, err := k.grammar.ParseAt(k.text, int(k.at(k.next).Span.Start))
	if err != nil {
		return err
	}
	for i, t := range v.Tokens {
		switch {
		case t.Kind == predicate.Call && slices.Contains(aggregates, t.Name) && k.aggregate == nil:
			message := "the aggregate " + t.Name + " is not supported"
			if t.Name == "COUNT" {
				message += ", except as COUNT(*)"
			}
			k.aggregate = k.fail(predicate.Unsupported, t.Span, message)
		case t.Kind == predicate.Parameter && t.Text == "?":
			v.Tokens[i].Name, _ = k.mark(t.Span.Start)
		case t.Kind == predicate.Parameter && t.Text[0] == '$' && len(k.marks) > 0:
			return k.fail(predicate.Malformed, t.Span, "parameters cannot be written both as ? and as $1: choose one")
		}
	}
	k.replace(k.index(end)-k.next, piece{item: predicate.Item{Expr: v}})
	return nil
}

func (k *skeleton) where() error {
	err := k.expression()
	if err != nil || k.next >= k.end || k.spells(k.next, "LIMIT") {
		return err
	}
	if err = k.refusal(); err != nil {
		return err
	}
	// No clause follows, so the fault is the predicate's, as it would be on its own after any operand.
	end := k.at(k.next - 1).Span.End
	if _, err = k.grammar.Parse("0 " + k.text[end:k.at(k.end).Span.Start]); err != nil {
		return k.own(err, end-2)
	}
	return k.unexpected(k.next, "")
}

func (k *skeleton) table() error {
	base, full := k.bases[len(k.bases)-1], k.full
	k.full = false
	for k.spells(k.next, "(") {
		k.openBracket()
		if len(k.brackets) > predicate.MaxDepth {
			return k.tooDeep(k.at(k.next).Span)
		}
		k.keep()
	}
	span := k.at(k.next).Span
	k.tables++
	switch {
	case k.tables > maxTables:
		return k.tooManyTables(span)
	case k.spells(k.next-1, "(", "SELECT"), k.spells(k.next-1, "(", "WITH"), k.spells(k.next-1, "(", "VALUES"),
		k.spells(k.next, "LATERAL", "("):
		return k.refuse(span, "a subquery in FROM (a derived table)")
	case k.spells(k.next+1, "("):
		return k.refuse(span, "a table function")
	case k.spells(k.next+1, "."), k.at(k.next).Class == predicate.StringLexeme:
		return k.refuse(span, "a schema or a file's name in FROM (give the table's alias)")
	case k.spells(k.next-1, "FROM", "DUAL"):
		k.keep()
		return nil
	}
	if err := k.name(); err != nil {
		return err
	}
	table := &k.pieces[len(k.pieces)-1]
	table.base, table.full = base, full
	return nil
}

func (k *skeleton) openBracket() {
	k.brackets, k.bases = append(k.brackets, k.at(k.next).Span), append(k.bases, k.tables)
}

func (k *skeleton) closeBracket() error {
	if len(k.brackets) == 0 {
		return k.fail(predicate.MissingOpen, k.at(k.next).Span, "missing '(' for this ')'")
	}
	k.brackets, k.bases = k.brackets[:len(k.brackets)-1], k.bases[:len(k.bases)-1]
	k.keep()
	return nil
}

func (k *skeleton) using() error {
	k.keep()
	k.openBracket()
	if !k.spells(k.next, "(") {
		return k.unexpected(k.next, ": USING takes a list of columns in brackets")
	}
	for more := true; more; more = k.spells(k.next, ",") {
		k.keep()
		if err := k.name(); err != nil {
			return err
		}
	}
	return nil
}

// limitClause reads LIMIT count, LIMIT count OFFSET skip, or LIMIT skip, count.
func (k *skeleton) limitClause() (err error) {
	k.limit, err = k.count()
	if err == nil && k.spells(k.next, "OFFSET") {
		k.offset, err = k.count()
	} else if err == nil && k.spells(k.next, ",") {
		k.offset = k.limit
		k.limit, err = k.count()
	}
	if err != nil || k.next >= k.end {
		return err
	}
	if err = k.refusal(); err != nil {
		return err
	}
	return k.unexpected(k.next, " after LIMIT")
}

// count reads the number that follows the next lexeme.
func (k *skeleton) count() (int64, error) {
	k.next += 2
	if l := k.at(k.next - 1); l.Class == predicate.ParameterLexeme {
		return 0, k.refuse(l.Span, "a parameter in LIMIT")
	}
	n, err := strconv.ParseUint(k.word(k.next-1), 10, 64)
	if err != nil {
		return 0, k.unexpected(k.next-1, ": LIMIT and OFFSET take a whole number")
	}
	return int64(min(n, math.MaxInt64)), nil
}
