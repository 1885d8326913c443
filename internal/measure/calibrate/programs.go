package calibrate

import (
	"context"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// These programs use what processors share, and nothing of the engines.

// repeated returns the program in which each processor takes a turn so many times.
func repeated(turns int, setUp func(*platform.Machine) (turn func(p *platform.Proc, n uint64))) program {
	return func(ctx context.Context, m *platform.Machine) (platform.Timing, error) {
		turn := setUp(m)
		return m.Run(ctx, func(*platform.Proc) {}, func(p *platform.Proc) {
			for n := range uint64(turns) {
				turn(p, n+1)
			}
		})
	}
}

// barriers meets at a barrier that reduces four words.
func barriers(m *platform.Machine) func(*platform.Proc, uint64) {
	reduction := platform.NewReduction(m, 32, func(a, b [4]uint64) [4]uint64 { return [4]uint64{a[0] + b[0]} })
	return func(p *platform.Proc, n uint64) { reduction.Combine(p, [4]uint64{n}) }
}

// exchanges sends messages of 48 bytes to the next processor, and waits for as many.
func exchanges(messages int) func(*platform.Machine) func(*platform.Proc, uint64) {
	type message [6]uint64
	return func(m *platform.Machine) func(*platform.Proc, uint64) {
		mail := platform.NewMail(m, platform.Fixed[message](48))
		ends := make([]struct {
			outbox   platform.Outbox[message]
			received uint64
			_        [128]byte
		}, len(m.Procs))
		for id := range m.Procs {
			ends[id].outbox = platform.NewOutbox(mail)
		}
		return func(p *platform.Proc, n uint64) {
			own := &ends[p.ID]
			for range messages {
				own.outbox.Add((p.ID+1)%len(ends), message{1})
			}
			for own.outbox.Flush(p); own.received < n*uint64(messages); {
				for _, l := range platform.AwaitMail(p, mail, "messages") {
					own.received += l[0]
				}
			}
		}
	}
}

// spaced puts work between the turns, so that lines have come to rest before each.
func spaced(setUp func(*platform.Machine) func(*platform.Proc, uint64)) func(*platform.Machine) func(*platform.Proc, uint64) {
	return func(m *platform.Machine) func(*platform.Proc, uint64) {
		turn := setUp(m)
		return func(p *platform.Proc, n uint64) {
			p.Work(platform.UsefulWork, units.Work{Instructions: 200 + 600*int64((n+uint64(p.ID))%2)})
			turn(p, n)
		}
	}
}

// lonePrograms give what mail and barriers cost before any line has to move.
func lonePrograms(turns int) []program {
	return []program{repeated(turns, barriers), repeated(turns, exchanges(1)), repeated(turns/4, exchanges(16))}
}

// pairPrograms are for two processors.
func pairPrograms(turns int) []program {
	return []program{
		repeated(turns, barriers), repeated(turns, spaced(barriers)),
		repeated(turns, exchanges(1)), repeated(turns, spaced(exchanges(1))), repeated(turns, exchanges(16)), repeated(turns, spaced(exchanges(6))),
	}
}
