package arrow

import (
	"errors"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
)

func TestTheZeroFilterIsAnError(t *testing.T) {
	var f Filter
	record := array.NewRecordBatch(arrow.NewSchema(nil, nil), nil, 1)
	_, bind := f.Bind()
	_, mask := f.Mask(nil, record)
	_, copying := f.Record(nil, record)
	for _, err := range []error{bind, mask, copying} {
		if !errors.Is(err, errNotCompiled) || f.Plan() != nil {
			t.Errorf("got %v", err)
		}
	}
}
