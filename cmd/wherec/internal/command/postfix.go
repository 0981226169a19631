package command

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/trace"
	"github.com/wherec/wherec/predicate"
)

// This file is wherec postfix.

type postfix struct {
	con                        *console.Console
	options                    job.Options
	prefix, infix, trace, json bool
}

func postfixCommand(con *console.Console) *cobra.Command {
	p := &postfix{con: con}
	cmd := &cobra.Command{
		Use:   "postfix EXPRESSION",
		Short: "Print an expression in postfix notation",
		Example: `  wherec postfix "A * B + (C - D/E)"
  wherec postfix --infix "NOT a = 1 OR b ^ c ^ 2 > 9"
  wherec postfix --trace "2 + 3 * (4 - 1)"`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              p.run,
	}
	cmd.Flags().BoolVar(&p.prefix, "prefix", false, "print it in prefix notation")
	cmd.Flags().BoolVar(&p.infix, "infix", false, "print it fully bracketed")
	cmd.Flags().BoolVar(&p.trace, "trace", false, "show the stack and output after each token")
	cmd.Flags().BoolVar(&p.json, "json", false, "print every notation, and the tokens, as JSON")
	p.options.Register(cmd, "file", "grammar")
	return cmd
}

func (p *postfix) run(_ *cobra.Command, args []string) error {
	text, err := expression(p.con, &p.options, args)
	if err != nil {
		return err
	}
	var steps []predicate.Step
	if p.trace {
		steps, _ = p.options.Grammar().Trace(text) // Parse has the same error, which follows the steps before it
	}
	v, err := p.options.Grammar().Parse(text)
	if len(steps) > 0 && !p.json {
		err = cmp.Or(trace.Write(p.con, console.Width(p.con.Out), steps), err)
	}
	if err != nil {
		return err
	}
	if p.json {
		return writeJSON(p.con, describe(v, steps))
	}
	var lines string
	if p.prefix {
		lines += p.con.Show(v.Prefix()) + "\n"
	}
	if p.infix {
		lines += p.con.Show(v.Infix()) + "\n"
	}
	if lines == "" && !p.trace {
		lines = p.con.Show(v.String()) + "\n"
	}
	_, err = fmt.Fprint(p.con, lines)
	return err
}

type (
	vectorJSON struct {
		Postfix string      `json:"postfix"`
		Prefix  string      `json:"prefix"`
		Infix   string      `json:"infix"`
		Tokens  []tokenJSON `json:"tokens"`
		Trace   []stepJSON  `json:"trace,omitempty"`
	}
	tokenJSON struct {
		Text      string `json:"text"`
		Kind      string `json:"kind"`
		Name      string `json:"name"`
		Qualifier string `json:"qualifier,omitempty"`
		Args      int32  `json:"args"`
		Start     int32  `json:"start"`
		End       int32  `json:"end"`
	}
	stepJSON struct {
		Token  string   `json:"token"`
		Rule   string   `json:"rule"`
		Rank   int      `json:"rank"`
		Stack  []string `json:"stack"`
		Output string   `json:"output"`
	}
)

func describe(v predicate.Vector, steps []predicate.Step) vectorJSON {
	kinds := [...]string{
		predicate.Column: "column", predicate.Number: "number", predicate.String: "string", predicate.Keyword: "keyword",
		predicate.Date: "date", predicate.Timestamp: "timestamp", predicate.Parameter: "parameter",
		predicate.Operator: "operator", predicate.Call: "call",
	}
	d := vectorJSON{Postfix: v.String(), Prefix: v.Prefix(), Infix: v.Infix()}
	for _, t := range v.Tokens {
		token := tokenJSON{t.String(), kinds[t.Kind], t.Name, t.Qualifier, t.Args, t.Span.Start, t.Span.End}
		d.Tokens = append(d.Tokens, token)
	}
	for _, s := range steps {
		stack, output := trace.Stack(s, trace.Widest), trace.Output(s, trace.Widest)
		d.Trace = append(d.Trace, stepJSON{s.Token, s.Rule, s.Rank, stack, output})
	}
	return d
}

func writeJSON[T vectorJSON | tableJSON](con *console.Console, object T) error {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(object); err != nil {
		return err
	}
	// JSON leaves some controls as they are. Their escapes in Go are JSON's too, but for that of DEL.
	text := strings.ReplaceAll(strings.TrimSuffix(line.String(), "\n"), "\x7f", `\u007f`)
	_, err := fmt.Fprintln(con, con.Show(text))
	return err
}
