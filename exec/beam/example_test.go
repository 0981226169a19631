package beam_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/wherec/wherec/exec"
	wherebeam "github.com/wherec/wherec/exec/beam"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func show(row wherebeam.Row) { fmt.Println(row.Values) }

func init() { register.Function1x0(show) }

func Example() {
	p, s := beam.NewPipelineWithRoot()
	schema := exec.Schema{{Name: "product", Type: value.Text}, {Name: "price", Type: value.Decimal}}
	offer := func(product string, cents int64) wherebeam.Row {
		return wherebeam.NewRow(value.OfText(product), value.OfScaled(cents, 2))
	}
	wanted := wherebeam.Table{Name: "wanted", Schema: schema, Rows: beam.Create(s, offer("tea", 400), offer("jam", 200))}
	store := wherebeam.Table{Name: "store", Schema: schema, Rows: beam.Create(s, offer("tea", 350), offer("tea", 5), offer("jam", 275))}

	var err error
	if store.Rows, err = wherebeam.Filter(s, "price >= ?", store, wherebeam.Options{Params: []any{1}}); err != nil {
		log.Fatal(err)
	}
	pairs, err := wherebeam.Join(s, "wanted.product = store.product AND store.price <= wanted.price", predicate.Inner, wanted, store, wherebeam.Options{})
	if err != nil {
		log.Fatal(err)
	}
	beam.ParDo0(s, show, pairs)
	if _, err := prism.Execute(context.Background(), p); err != nil {
		log.Fatal(err)
	}
	// Output: [tea 4 tea 3.5]
}
