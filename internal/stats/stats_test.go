package stats

import (
	"math"
	"testing"
)

func TestWorkedExample(t *testing.T) {
	x, y := []float64{4, 1, 2, 9}, []float64{3, 1, 1, 3}
	for name, pair := range map[string][2]float64{
		"mean": {Mean(x), 4}, "even median": {Median(x), 3}, "odd median": {Median(x[:3]), 2},
		"deviation": {StdDev(x), math.Sqrt(38.0 / 3)}, "correlation": {Correlation(x, y), 10 / math.Sqrt(38*4)},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-12 {
			t.Errorf("the %s is %v, want %v", name, pair[0], pair[1])
		}
	}
}
