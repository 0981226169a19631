package figure_test

import (
	"fmt"
	"time"

	"github.com/wherec/wherec/cmd/wherec/internal/figure"
)

func Example() {
	fmt.Println(figure.Rows(38220), figure.Time(1250*time.Microsecond), figure.Bar(1, 2, 5))
	// Output: 38,220 rows 1.25 ms ██▌
}
