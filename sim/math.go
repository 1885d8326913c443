package sim

import "math"

// Go fuses a multiply and an add on some architectures unless the product is
// converted first, hence the many float64(...) below.

const logSteps = 128

// logTable holds, for points c evenly spaced in [1, 2), 1/c and log c.
var logTable = func() (table [logSteps]struct{ inverse, log float64 }) {
	for i := range table {
		c := 1 + float64(i)/logSteps
		// log c = 2 (z + z³/3 + z⁵/5 + ...) with z = (c-1)/(c+1).
		z, sum := (c-1)/(c+1), 0.0
		for k := 41.0; k >= 1; k -= 2 {
			sum = 1/k + float64(sum*z*z)
		}
		table[i].inverse, table[i].log = 1/c, 2*z*sum
	}
	return table
}()

// Log returns the natural logarithm, with an absolute error near 1e-16 around 1.
// Unlike math.Log it gives the same bits on every architecture, which a model
// needs if its history is to be the same on every computer.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	if bits>>fractionBits-1 >= 0x7fe {
		return logOfUnusual(x)
	}
	return logOfPoint(bits) + logNearOne(beyondPoint(bits))
}

// A normal number is a power of two, times a point of the table, times 1+r. These three
// are small enough to be inlined, so that an exponential draw need call nothing.

const fractionBits, pointShift = 52, 52 - 7

func logOfPoint(bits uint64) float64 {
	const bias = 1023
	return float64(float64(int64(bits>>fractionBits)-bias)*math.Ln2) + logTable[bits>>pointShift%logSteps].log
}

func beyondPoint(bits uint64) (r float64) {
	const one = 0x3ff << fractionBits
	bits = one | bits&(1<<fractionBits-1)
	return float64((math.Float64frombits(bits) - math.Float64frombits(bits&^(1<<pointShift-1))) * logTable[bits>>pointShift%logSteps].inverse)
}

// logNearOne is the series of log(1+r) for r < 1/128, in pairs that the processor overlaps.
func logNearOne(r float64) float64 {
	r2 := float64(r * r)
	return r + float64(r2*(-1.0/2+float64(r*(1.0/3))+float64(r2*(-1.0/4+float64(r*(1.0/5))))+float64(float64(r2*r2)*(-1.0/6+float64(r*(1.0/7))))))
}

func logOfUnusual(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x > 0 && x < 1: // subnormal
		return Log(x*0x1p54) - 54*math.Ln2
	case x > 0:
		return x
	}
	return math.NaN()
}

// Exp returns e to the power x, with the same bits on every architecture.
func Exp(x float64) float64 {
	const ln2High = 0x1.62e42fep-1 // short enough that its multiples are exact
	if math.IsNaN(x) {
		return x
	}
	x = min(max(x, -800), 800)
	twos := math.Round(x / math.Ln2)
	r := x - float64(twos*ln2High) - float64(twos*(math.Ln2-ln2High))
	sum := 1.0
	for k := 14.0; k >= 1; k-- {
		sum = 1 + float64(sum*r)/k
	}
	return math.Ldexp(sum, int(twos))
}
