package platform_test

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// slowLines is a memory in which every access takes the same time.
type slowLines units.Duration

func (s slowLines) Access(int, platform.Addr, units.Bytes, platform.Mode, units.Duration) units.Duration {
	return units.Duration(s)
}

func TestInterruptionsDelayInstructionsButNotWatchingTheClock(t *testing.T) {
	const us = units.Microsecond
	for name, c := range map[string]struct {
		work  units.Work
		times int
		want  units.Duration
	}{ // Interruptions of 10 us begin at 45 us, and then every 100.
		"instructions":            {units.Work{Instructions: 1000}, 900, 1000 * us},
		"instructions at one go":  {units.Work{Instructions: 900_000}, 1, 1000 * us},
		"a time that ends in one": {units.Work{Time: 948 * us}, 1, 955 * us},
		"a time that spans them":  {units.Work{Time: 960 * us}, 1, 960 * us},
	} {
		m := emu.New(&emu.Hardware{Processors: 1, Memory: slowLines(0), Costs: platform.Costs{
			PicosecondsPerInstruction: 1000, Interruptions: platform.Interruptions{Every: 90 * us, Length: 10 * us},
		}})
		timing, err := m.Run(t.Context(), func(*platform.Proc) {}, func(p *platform.Proc) {
			for range c.times {
				p.Work(platform.UsefulWork, c.work)
			}
		})
		if err != nil || timing.Elapsed != c.want {
			t.Errorf("%s: %v, not %v (%v)", name, timing.Elapsed, c.want, err)
		}
	}
}

func TestAPollWithinACriticalSectionCostsItsHolderTheLine(t *testing.T) {
	const line = 100 * units.Nanosecond
	senderTakes := func(pollAt units.Duration) (took units.Duration) {
		m := emu.New(&emu.Hardware{Processors: 2, Memory: slowLines(line), Costs: platform.Costs{Prefetches: true}})
		mail := platform.NewMail(m, platform.Fixed[int](8))
		if _, err := m.Run(t.Context(), func(*platform.Proc) {}, func(p *platform.Proc) {
			if p.ID == 1 {
				p.Work(platform.UsefulWork, units.Work{Time: pollAt})
				mail.Receive(p)
				return
			}
			mail.Send(p, 1, 1)
			p.Work(platform.UsefulWork, units.Work{Time: units.Millisecond})
			mail.Receive(p)
			mail.Receive(p)
			took = p.Now()
		}); err != nil {
			t.Fatal(err)
		}
		return took
	}
	if extra := senderTakes(line) - senderTakes(100*line); extra != line {
		t.Errorf("the sender loses %v", extra)
	}
}
