package fit

import (
	"math"
	"testing"
)

func TestSimplexFollowsRosenbrocksValleyAndStops(t *testing.T) {
	least, calls := math.Inf(1), 0
	minimise(func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		loss := 100*across*across + along*along
		least, calls = min(least, loss), calls+1
		return loss
	}, []float64{-1.2, 1}, func() bool { return calls > 2000 })
	if least > 1e-8 || calls > 500 {
		t.Errorf("it reached %g in %d calls", least, calls)
	}
}
