package tidb

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"github.com/wherec/wherec/predicate"
)

// Lower turns an expression that TiDB's parser made into a postfix vector. It does not change
// the tree, and does not recurse. Any error is a [*predicate.Error].
//
// The text is all that the parser was given. It supplies what the tree has lost: spans, the
// position of each ?, and whether ESCAPE was empty. For a tree built by hand it is "". Lower
// before using the parser again, since that writes into its earlier results.
//
// The grammar says what ^ and ~ mean. Give [predicate.MySQL] for a parser in its default mode.
// [predicate.Standard], or nil, goes with ANSI_QUOTES, PIPES_AS_CONCAT and NO_BACKSLASH_ESCAPES.
func Lower(node ast.ExprNode, text string, g *predicate.Grammar) (predicate.Vector, error) {
	s, err := newSource(text, g)
	if err != nil {
		return predicate.Vector{}, err
	}
	l := &lowerer{source: s, escapes: s.findEscapes(), sized: s.findSizedTimes(), work: []task{{node: node}}}
	for len(l.work) > 0 && l.err == nil {
		l.now, l.work = l.work[len(l.work)-1], l.work[:len(l.work)-1]
		if l.now.ready {
			l.output = append(l.output, l.now.token)
			continue
		}
		before := len(l.work)
		l.expand(l.now.node)
		slices.Reverse(l.work[before:])
	}
	if l.err != nil {
		return predicate.Vector{}, l.err
	}
	return predicate.Vector{Source: text, Tokens: l.output}, nil
}

// A lowerer replaces each node on its work stack by the node's arguments and token.
type lowerer struct {
	*source
	escapes   map[int]int  // from the first lexeme of a pattern to that of its escape
	sized     map[int]bool // the first lexeme of each cast to DATETIME(n) or TIME(n)
	work      []task
	now       task
	output    []predicate.Token
	unmarked  int // how many ? so far, in a tree without a text
	operators map[string]predicate.Op
	err       error
}

// A task is a node to expand, or a token that is ready for the output.
type task struct {
	node     ast.ExprNode
	token    predicate.Token
	ready    bool
	prefixed bool // it is the operand of a prefix operator, whose level its brackets share
	depth    int  // levels of nesting, as the converter counts them
	height   int  // ancestors of which it is not in the first argument
}

// maxHeight bounds a tree that was built by hand, which can nest without brackets.
// Parsed text rises by at most one operator of each precedence in a level.
const maxHeight = 16 * predicate.MaxDepth

// visit queues nodes, the given number of levels deeper.
func (l *lowerer) visit(levels int, nodes ...ast.ExprNode) {
	for i, node := range nodes {
		t := task{node: node, depth: l.now.depth + levels, height: l.now.height + min(i, 1)}
		if t.depth > predicate.MaxDepth || t.height > maxHeight {
			l.err = l.tooDeep(l.span(l.now.node))
		}
		l.work = append(l.work, t)
	}
}

// bracket returns the levels that a bracket adds here.
func (l *lowerer) bracket() int {
	if l.now.prefixed {
		return 0
	}
	return 1
}

func (l *lowerer) emit(t predicate.Token) {
	t.Dialect = l.grammar.Dialect()
	l.work = append(l.work, task{token: t, ready: true})
}

// last returns the token that has just been emitted.
func (l *lowerer) last() *predicate.Token { return &l.work[len(l.work)-1].token }

// start returns the number of a node's first lexeme.
func (l *lowerer) start(node ast.ExprNode) int {
	if node == nil {
		return -1
	}
	return l.index(node.OriginTextPosition())
}

func (l *lowerer) span(node ast.ExprNode) predicate.Span { return l.at(l.start(node)).Span }

func (l *lowerer) unsupported(what string) { l.err = l.refuse(l.span(l.now.node), what) }

func (l *lowerer) expand(node ast.ExprNode) {
	switch n := node.(type) {
	case nil:
		l.err = l.fail(predicate.OperandExpected, l.span(nil), "operand expected, found a nil node")
	case ast.ParamMarkerExpr: // first, since a marker is also a ValueExpr, and reads as NULL
		l.marker(n)
	case ast.ValueExpr:
		l.literal(n)
	case *ast.ColumnNameExpr:
		l.column(n)
	case *ast.ParenthesesExpr:
		l.visit(l.bracket(), n.Expr)
	case *ast.UnaryOperationExpr:
		l.unary(n)
	case *ast.BinaryOperationExpr:
		l.binary(n)
	case *ast.IsNullExpr:
		l.test("IS "+not(n.Not)+"NULL", n.Expr)
	case *ast.IsTruthExpr:
		l.test("IS "+not(n.Not)+truth(n.True != 0), n.Expr)
	case *ast.BetweenExpr:
		l.infix(not(n.Not)+"BETWEEN", n.Expr, n.Left, n.Right)
	case *ast.PatternRegexpExpr:
		l.infix(not(n.Not)+"REGEXP", n.Expr, n.Pattern)
	case *ast.PatternLikeOrIlikeExpr:
		l.like(n)
	case *ast.PatternInExpr:
		l.in(n)
	case *ast.RowExpr:
		l.call("ROW", "", n.Values...)
	case *ast.CaseExpr:
		l.choice(n)
	case *ast.FuncCastExpr:
		l.cast(n)
	case *ast.FuncCallExpr:
		l.function(n)
	case *ast.AggregateFuncExpr:
		l.unsupported("the aggregate " + strings.ToUpper(n.F))
	case *ast.WindowFuncExpr:
		l.unsupported("a window function (OVER)")
	case *ast.SubqueryExpr, *ast.ExistsSubqueryExpr, *ast.CompareSubqueryExpr:
		l.unsupported("a subquery")
	case *ast.SetCollationExpr:
		l.test("COLLATE", n.Expr)
		l.last().Qualifier = strings.ToUpper(n.Collate)
	case *ast.VariableExpr:
		l.unsupported("a variable")
	default:
		l.unsupported(fmt.Sprintf("an expression of type %T", node))
	}
}

func not(negated bool) string {
	if negated {
		return "NOT "
	}
	return ""
}

// meaning returns the operator that the grammar spells as TiDB does.
func (l *lowerer) meaning(code opcode.Op, prefix bool) (op predicate.Op, spelling string) {
	if l.operators == nil {
		l.operators = map[string]predicate.Op{}
		for _, op := range l.grammar.Operators() {
			for _, spelling := range op.Spellings {
				if op.Prefix {
					spelling = "prefix " + spelling
				}
				l.operators[spelling] = op
			}
		}
	}
	var b strings.Builder
	code.Format(&b)
	spelling = strings.ToUpper(strings.TrimSpace(b.String()))
	key := spelling
	if prefix {
		key = "prefix " + spelling
	}
	op, known := l.operators[key]
	if !known {
		l.unsupported("the operator " + key)
	}
	return op, spelling
}

func (l *lowerer) unary(n *ast.UnaryOperationExpr) {
	op, spelling := l.meaning(n.Op, true)
	l.visit(1, n.V)
	l.work[len(l.work)-1].prefixed = true
	l.emit(predicate.Token{Kind: predicate.Operator, Args: 1, Span: l.span(n), Text: spelling, Name: op.Name})
}

func (l *lowerer) binary(n *ast.BinaryOperationExpr) {
	if n.Op == opcode.Mod && l.spells(l.start(n), "MOD", "(") && l.start(n.L) != l.start(n) {
		l.call("MOD", "", n.L, n.R)
		return
	}
	op, spelling := l.meaning(n.Op, false)
	// TiDB groups a^b^c to the left. Brackets would have left a node, so a bare chain can be regrouped.
	operands := []ast.ExprNode{n.R, n.L}
	for op.Input > op.Stack {
		inner, ok := operands[len(operands)-1].(*ast.BinaryOperationExpr)
		if !ok || inner.Op != n.Op {
			break
		}
		operands = append(operands[:len(operands)-1], inner.R, inner.L)
	}
	slices.Reverse(operands)
	l.visit(len(operands)-2, operands...)
	for _, right := range slices.Backward(operands[1:]) {
		at := l.at(l.start(right) - 1).Span
		l.emit(predicate.Token{Kind: predicate.Operator, Args: 2, Span: at, Text: spelling, Name: op.Name})
	}
}

func (l *lowerer) test(name string, operand ast.ExprNode) {
	l.visit(0, operand)
	at := l.span(operand)
	l.emit(predicate.Token{Kind: predicate.Operator, Postfix: true, Args: 1, Span: at, Text: name, Name: name})
}

// operator returns the token for an operator that stands just before a lexeme.
func (l *lowerer) operator(name string, args, before int) predicate.Token {
	at := l.at(before - 1).Span
	return predicate.Token{Kind: predicate.Operator, Args: int32(args), Span: at, Text: name, Name: name}
}

func (l *lowerer) infix(name string, args ...ast.ExprNode) {
	l.visit(0, args...)
	l.emit(l.operator(name, len(args), l.start(args[1])))
}

func (l *lowerer) in(n *ast.PatternInExpr) {
	if n.Sel != nil || len(n.List) == 0 {
		l.unsupported("IN with a subquery or an empty list")
		return
	}
	l.visit(0, n.Expr)
	l.visit(1, n.List...)
	l.emit(l.operator(not(n.Not)+"IN", 1+len(n.List), l.start(n.List[0])-1))
}

func (l *lowerer) like(n *ast.PatternLikeOrIlikeExpr) {
	name, pattern := not(n.Not)+"ILIKE", l.start(n.Pattern)
	if n.IsLike {
		name = not(n.Not) + "LIKE"
	}
	i, written := l.escapes[pattern]
	if !written && n.Escape == '\\' {
		l.infix(name, n.Expr, n.Pattern)
		return
	}
	escape := string([]byte{n.Escape})
	if !written {
		i = -1
	} else if l.spells(i, "''") || l.spells(i, `""`) { // which TiDB has turned into a backslash
		escape = ""
	}
	l.visit(0, n.Expr, n.Pattern)
	l.leaf(l.quote(escape), i, i)
	l.emit(l.operator(name, 3, pattern))
}
