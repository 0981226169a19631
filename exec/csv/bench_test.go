package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/wherec/wherec/planner/value"
)

func drain(b *testing.B, path string, fields ...Field) {
	table, err := Open(Options{}, path)
	if err != nil {
		b.Fatal(err)
	}
	rows := 0
	for b.Loop() {
		source, err := table.Source(fields...)
		if err != nil {
			b.Fatal(err)
		}
		for cursor := source.Cursor(); !errors.Is(err, io.EOF); {
			batch, _, e := cursor.Next()
			if rows, err = rows+batch.Rows, e; err != nil && !errors.Is(err, io.EOF) {
				b.Fatal(err)
			}
		}
	}
	_, size := table.Progress()
	b.SetBytes(size)
	b.ReportMetric(float64(b.Elapsed())/float64(rows), "ns/row")
}

// BenchmarkColumn reads a file of ids and one other kind of cell.
func BenchmarkColumn(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	moment := func(layout string) func() string {
		return func() string { return time.Unix(r.Int64N(2e9), 0).UTC().Format(layout) }
	}
	for _, c := range []struct {
		name string
		typ  value.Type
		cell func() string
	}{
		{"integers", value.Bigint, func() string { return strconv.Itoa(r.IntN(1e6)) }},
		{"prices", value.Decimal, func() string { return fmt.Sprintf("%.2f", r.Float64()*1e4) }},
		{"long prices", value.Decimal, func() string { return fmt.Sprintf("%.2f", r.Float64()*1e9) }},
		{"17-digit floats", value.Double, func() string { return strconv.FormatFloat(r.NormFloat64()*100, 'g', -1, 64) }},
		{"20-digit ids", value.Decimal, func() string { return fmt.Sprintf("7%019d", r.Int64()) }},
		{"exponents", value.Double, func() string { return fmt.Sprintf("%.5e", r.Float64()*100) }},
		{"thousands", value.Decimal, func() string { return fmt.Sprintf(`"%d,%03d.50"`, 1+r.IntN(99), r.IntN(1000)) }},
		{"dates", value.Date, moment(time.DateOnly)},
		{"local dates", value.Date, moment("1/2/2006")},
		{"timestamps", value.Timestamp, moment(time.RFC3339)},
		{"booleans", value.Boolean, func() string { return strconv.FormatBool(r.IntN(2) == 0) }},
		{"text", value.Text, func() string { return []string{"pear", `"nuts, salted"`, "plum"}[r.IntN(3)] }},
		{"inch marks", value.Text, func() string { return []string{"pear", `9" pan`, "plum"}[r.IntN(3)] }},
		{"accents", value.Text, func() string { return []string{"Tromsø", "東京", "Oslo"}[r.IntN(3)] }},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := bytes.NewBufferString("id,x\n")
			for i := range 200_000 {
				fmt.Fprintf(text, "%d,%s\n", i, c.cell())
			}
			path := filepath.Join(b.TempDir(), "t.csv")
			if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
				b.Fatal(err)
			}
			drain(b, path, Typed(1, c.typ))
		})
	}
}
