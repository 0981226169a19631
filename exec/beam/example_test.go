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
	wanted, store := wherebeam.Table{Name: "wanted", Schema: schema}, wherebeam.Table{Name: "store", Schema: schema}
	wanted.Rows = beam.Create(s, offer("tea", 400), offer("jam", 200))
	store.Rows = beam.Create(s, offer("tea", 350), offer("tea", 5), offer("jam", 275))

	var err error
	store.Rows, err = wherebeam.Filter(s, "price >= ?", store, wherebeam.Options{Params: []any{1}})
	if err != nil {
		log.Fatal(err)
	}
	const affordable = "wanted.product = store.product AND store.price <= wanted.price"
	pairs, err := wherebeam.Join(s, affordable, predicate.Inner, wanted, store, wherebeam.Options{})
	if err != nil {
		log.Fatal(err)
	}
	beam.ParDo0(s, show, pairs)
	if _, err := prism.Execute(context.Background(), p); err != nil {
		log.Fatal(err)
	}
	// Output: [tea 4 tea 3.5]
}
