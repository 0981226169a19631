package tidb

import (
	"fmt"
	"strings"

	"github.com/pingcap/tidb/pkg/parser"
	"github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/wherec/wherec/predicate"
)

// This file has TiDB parse a skeleton, and points its faults at the statement's text.

// parse gives the skeleton to TiDB's parser, a piece to a line, so that a fault's line names its piece.
func (k *skeleton) parse() (*ast.SelectStmt, error) {
	if len(k.brackets) > 0 {
		return nil, k.fail(predicate.MissingClose, k.brackets[len(k.brackets)-1], "missing ')' for this '('")
	}
	var b strings.Builder
	for _, p := range k.pieces {
		b.WriteString(p.word)
		b.WriteByte('\n')
	}
	statement, err := parser.New().ParseOneStmt(b.String(), "", "")
	if tree, ok := statement.(*ast.SelectStmt); ok && err == nil {
		return tree, nil
	}
	line, last, hint := 0, k.pieces[len(k.pieces)-1].span, ""
	if kind := k.lacksCondition(); kind != "" {
		hint = ": " + kind + " JOIN takes ON or USING"
	}
	if _, scanErr := fmt.Sscanf(fmt.Sprint(err), "line %d", &line); scanErr != nil || line < 1 || line > len(k.pieces) {
		return nil, k.unexpected(k.index(int(last.End)), hint)
	}
	return nil, k.unexpected(k.index(int(k.pieces[line-1].span.Start)), hint)
}

// lacksCondition returns the kind of an outer join that has no ON or USING after it, if there is one.
func (k *skeleton) lacksCondition() string {
	var waiting []string
	for _, p := range k.pieces {
		switch p.word {
		case "LEFT", "RIGHT":
			waiting = append(waiting, strings.ToUpper(k.typed(p.span)))
		case "ON", "USING":
			waiting = waiting[:max(len(waiting)-1, 0)]
		}
	}
	if len(waiting) == 0 {
		return ""
	}
	return waiting[0]
}
