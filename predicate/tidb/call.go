package tidb

import (
	"fmt"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/mysql"
	"github.com/pingcap/tidb/pkg/parser/types"

	"github.com/wherec/wherec/predicate"
)

// This file lowers what becomes a call: functions, CASE and casts.

func (l *lowerer) call(name, qualifier string, args ...ast.ExprNode) {
	l.visit(l.bracket(), args...)
	l.emitCall(name, qualifier, len(args))
}

func (l *lowerer) emitCall(name, qualifier string, args int) {
	l.emit(predicate.Token{Kind: predicate.Call, Args: int32(args), Span: l.span(l.now.node), Text: name, Name: name,
		Qualifier: qualifier})
}

func (l *lowerer) choice(n *ast.CaseExpr) {
	name, args := "CASE", []ast.ExprNode(nil)
	if n.Value != nil {
		name, args = "CASE OF", append(args, n.Value)
	}
	for _, when := range n.WhenClauses {
		args = append(args, when.Expr, when.Result)
	}
	if n.ElseClause != nil {
		args = append(args, n.ElseClause)
	}
	l.call(name, "", args...)
}

// function lowers a call, which is also what TiDB makes of typed literals, || and ± INTERVAL.
func (l *lowerer) function(n *ast.FuncCallExpr) {
	name, args := strings.ToUpper(n.FnName.O), n.Args
	if n.Schema.O != "" {
		l.unsupported("a function of a schema")
		return
	}
	if len(args) == 0 {
		l.call(name, "")
		return
	}
	switch last := args[len(args)-1].(type) {
	case *ast.TimeUnitExpr:
		if len(args) == 3 {
			l.dateArithmetic(n, name, last.Unit.String())
			return
		}
	case *ast.TrimDirectionExpr:
		l.trim(args[:len(args)-1], last.Direction)
		return
	}
	switch unit, hasUnit := args[0].(*ast.TimeUnitExpr); {
	case hasUnit:
		l.call(name, unit.Unit.String(), args[1:]...)
	case n.FnName.L == ast.DateLiteral:
		l.typedLiteral("DATE", args[0])
	case n.FnName.L == ast.TimestampLiteral:
		l.typedLiteral("TIMESTAMP", args[0])
	case n.FnName.L == ast.TimeLiteral:
		l.typedLiteral("TIME", args[0])
	case n.FnName.L == ast.CharFunc:
		l.using("CHAR", args)
	case n.FnName.L == ast.Convert && len(args) == 2:
		l.using(name, args)
	case n.FnName.L == ast.InsertFunc:
		l.call("INSERT", "", args...)
	case n.FnName.L == ast.JSONMemberOf && len(args) == 2:
		l.infix("MEMBER OF", args...)
	case name == "CONCAT" && len(args) == 2 && l.spells(l.start(args[1])-1, "||"):
		l.infix(name, args...)
		l.last().Text = "||"
	default:
		l.call(name, "", args...)
	}
}

func (l *lowerer) dateArithmetic(n *ast.FuncCallExpr, name, unit string) {
	date, count := n.Args[0], n.Args[1]
	sign := map[string]string{"DATE_ADD": "+", "DATE_SUB": "-"}[name]
	interval := func() {
		l.visit(1, count)
		l.emitCall("INTERVAL", unit, 1)
	}
	switch keyword := l.start(count) - 1; {
	case sign != "" && l.spells(keyword-1, sign, "INTERVAL") && l.start(date) < keyword:
		l.visit(0, date)
		interval()
		l.emit(l.operator(sign, 2, keyword))
	case sign == "+" && l.spells(keyword, "INTERVAL") && l.start(date) > keyword:
		interval()
		l.visit(1, date)
		l.emit(l.operator(sign, 2, l.start(date)))
	default:
		l.visit(l.bracket(), date)
		interval()
		l.emitCall(name, "", 2)
	}
}

func (l *lowerer) trim(args []ast.ExprNode, direction ast.TrimDirectionType) {
	side := map[ast.TrimDirectionType]string{ast.TrimLeading: "LEADING", ast.TrimTrailing: "TRAILING"}[direction]
	// For TRIM(LEADING FROM s), TiDB makes up a space to remove.
	if len(args) == 2 && l.spells(l.start(args[0])-3, "(", direction.String(), "FROM") {
		if v, ok := args[1].(ast.ValueExpr); ok && v.GetValue() == " " {
			args = args[:1]
		}
	}
	l.call("TRIM", side, args...)
}

func (l *lowerer) cast(n *ast.FuncCastExpr) {
	if n.Tp.IsArray() || n.ExplicitCharSet {
		l.unsupported("a CAST to an array or a character set")
		return
	}
	l.call("CAST", castType(n.Tp, l.sized[l.start(n)]), n.Expr)
}

// using lowers CONVERT(… USING …) or CHAR(…), whose last argument is a character set or NULL.
func (l *lowerer) using(name string, all []ast.ExprNode) {
	args, set := all[:len(all)-1], "utf8mb4"
	if v, ok := all[len(args)].(ast.ValueExpr); ok && v.GetValue() != nil {
		set = strings.ToLower(fmt.Sprint(v.GetValue()))
	}
	switch {
	case set != "binary" && !strings.HasPrefix(set, "utf8"):
		l.unsupported("the character set " + set)
	case name == "CHAR":
		l.call(name, "", args...)
	case set == "binary":
		l.call("CAST", "BINARY", args...)
	default:
		l.call("CAST", "CHAR", args...)
	}
}

// findSizedTimes returns the first lexeme of each cast to DATETIME(n) or TIME(n). The tree has the
// same type for DATETIME(0), which rounds to seconds, as for DATETIME, which does not.
func (s *source) findSizedTimes() map[int]bool {
	sized := map[int]bool{}
	var opened []int
	for i := range s.lexemes {
		if s.spells(i, "(") {
			opened = append(opened, i)
		} else if top := len(opened) - 1; top >= 0 && s.spells(i, ")") {
			isTime := s.spells(i-4, "DATETIME", "(") || s.spells(i-4, "TIME", "(")
			if isTime && s.spells(i-1, ")") {
				sized[opened[top]-1] = true
			}
			opened = opened[:top]
		}
	}
	return sized
}

// castType spells a type as the converter does. The planner refuses those that it lacks.
func castType(t *types.FieldType, sized bool) string {
	name := strings.ToUpper(types.TypeStr(t.GetType()))
	switch t.GetType() {
	case mysql.TypeLonglong:
		if mysql.HasUnsignedFlag(t.GetFlag()) {
			return "UNSIGNED"
		}
		return "SIGNED"
	case mysql.TypeNewDecimal:
		return fmt.Sprintf("DECIMAL(%d,%d)", t.GetFlen(), t.GetDecimal())
	case mysql.TypeVarString, mysql.TypeString:
		name = "CHAR"
		if mysql.HasBinaryFlag(t.GetFlag()) {
			name = "BINARY"
		}
		if t.GetFlen() != types.UnspecifiedLength {
			return fmt.Sprintf("%s(%d)", name, t.GetFlen())
		}
	case mysql.TypeDatetime, mysql.TypeDuration:
		if t.GetDecimal() > 0 || sized {
			return fmt.Sprintf("%s(%d)", name, t.GetDecimal())
		}
	}
	return name
}
