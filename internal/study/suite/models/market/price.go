package market

import (
	"math"

	"github.com/twemu/twemu/sim"
)

// The put expires in a year.
const strike, volatility, interest = 10000, 0.25, 0.04

// americanPut values the put on a binomial tree, by Cox, Ross and Rubinstein's method.
func americanPut(spot, rate float64, steps int) float64 {
	dt := 1 / float64(steps)
	jump := float64(volatility * math.Sqrt(dt))
	up, growth := sim.Exp(jump), sim.Exp(float64(rate*dt))
	chanceUp := (growth - 1/up) / (up - 1/up)
	weightUp, weightDown := chanceUp/growth, (1-chanceUp)/growth

	values := make([]float64, steps+2) // after expiry the put is worth nothing
	lowest := float64(spot * sim.Exp(float64(-jump*float64(steps))))
	for step := steps; step >= 0; step-- {
		share := lowest
		for i := range step + 1 {
			values[i] = float64(weightDown*values[i]) + float64(weightUp*values[i+1])
			if exercise := strike - share; exercise > values[i] {
				values[i] = exercise
			}
			share = float64(share * (up * up))
		}
		lowest = float64(lowest * up)
	}
	return values[0]
}
