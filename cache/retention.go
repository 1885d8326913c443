package cache

import "github.com/twemu/twemu/units"

// retention is the wear that other programs put on the shared levels. They bring lines
// in at their own rate, so ours are lost after some time, however few we have.
type retention struct {
	entered perLine[tick]
	longest tick
}

// tick counts about microseconds, and wraps around after an hour.
type tick uint32

func tickOf(t units.Duration) tick { return tick(t >> 20) }

func (r *retention) enter(line uint64, at units.Duration) {
	if r != nil {
		*r.entered.of(line) = tickOf(at)
	}
}

// lost takes a line that entered in a laggard's future for a fresh one.
func (r *retention) lost(line uint64, at units.Duration) bool {
	return r != nil && int32(tickOf(at)-*r.entered.of(line)) > int32(r.longest)
}
