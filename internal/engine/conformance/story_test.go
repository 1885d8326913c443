package conformance

import (
	"context"
	"errors"
	"fmt"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// The LPs of a story, and its kinds of event.
const (
	shop, customer, bank = 0, 1, 2

	decide, veto, ship, order, apology = 0, 1, 2, 3, 4
)

// story is the least model with a cancellation. At time 3 a shop ships an order to a customer, for
// time 4. At time 1 a bank sends the shop a veto, for time 2. Time Warp runs the shop first, and
// must take the order back.
type story struct {
	homes [3]int // the processors of the shop, the customer and the bank
	// irrevocable makes the order an event that must never run in vain.
	irrevocable bool
	// apologises has the shop send another message in the order's place, and so with its key.
	apologises bool
	// bankWork delays the veto.
	bankWork units.Duration

	ordersRun int
}

func (s *story) model() *sim.Model[bool, int] {
	return &sim.Model[bool, int]{
		LPs: 3, Place: func(lp sim.LP, _, _ int) int { return s.homes[lp] },
		Start: func(c *sim.Context[int], _ *bool) {
			if c.Self() == shop {
				c.Send(bank, 1, decide)
				c.Send(shop, 3, ship)
			}
		},
		Handle: s.handle,
		Results: func(told []bool, _ sim.Time) map[string]float64 {
			if told[customer] {
				return map[string]float64{"apologies": 1}
			}
			return nil
		},
	}
}

func (s *story) handle(c *sim.Context[int], told *bool, kind int) {
	switch {
	case kind == decide:
		c.Spend(sim.Work{Time: s.bankWork})
		c.Send(shop, 1, veto)
	case kind == veto || kind == apology:
		*told = true
	case kind == order:
		s.ordersRun++
	case *told && s.apologises:
		c.Send(customer, 1, apology)
	case *told:
	case s.irrevocable:
		c.SendIrrevocable(customer, 1, order)
	default:
		c.Send(customer, 1, order)
	}
}

// play returns what went wrong.
func (s *story) play(hardware *emu.Hardware, settings tw.Settings) error {
	outcome, err := try(func(ctx context.Context, job kernel.Job) (*kernel.Outcome, error) {
		return tw.Run(ctx, s.model(), job, settings)
	}, kernel.Job{Machine: emu.New(hardware), End: 10})
	if err != nil {
		return err
	}
	want := int64(3) // decide, veto and ship
	if s.apologises {
		want++
	}
	switch {
	case s.irrevocable && s.ordersRun > 0:
		return errors.New("an irrevocable event ran, and was cancelled afterwards")
	case outcome.Committed != want || s.apologises != (outcome.Model["apologies"] == 1):
		return fmt.Errorf("%d events committed and %v apologies arrived; want %d, and an apology only if one was sent", outcome.Committed, outcome.Model["apologies"], want)
	case outcome.AntiMessages != 1:
		return fmt.Errorf("%d messages were cancelled, so the scenario no longer happens", outcome.AntiMessages)
	}
	return nil
}
