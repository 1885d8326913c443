package calibrate

import (
	"context"
	"encoding/json"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// exercise describes a program for two processors, so that other processes can be asked to run it.
type exercise struct {
	Kind  string
	Turns int
	// Each message has so many items of 48 bytes, each with a payload. Work comes before each.
	Items   int
	Payload units.Bytes
	Work    units.Duration
}

// Pairs has two processes of MPI call [Serve], and returns the result of the first.
type Pairs func(ctx context.Context, first, second int, benchmark []byte) ([]byte, error)

// Serve does one process's part of a benchmark.
func Serve(ctx context.Context, benchmark []byte, m *platform.Machine) ([]byte, error) {
	var e exercise
	if err := json.Unmarshal(benchmark, &e); err != nil {
		return nil, err
	}
	timing, err := e.program()(ctx, m)
	if err != nil {
		return nil, err
	}
	return json.Marshal(int64(timing.Elapsed))
}

// time runs an exercise between process 0 and another.
func (pairs Pairs) time(ctx context.Context, other int, e exercise) (units.Duration, error) {
	var took int64
	benchmark, _ := json.Marshal(e) // it is plain data
	result, err := pairs(ctx, 0, other, benchmark)
	if err == nil {
		err = json.Unmarshal(result, &took)
	}
	return units.Duration(took), err
}

func (e exercise) program() program {
	if e.Kind == "barriers" {
		return repeated(e.Turns, barriers)
	}
	return repeated(e.Turns, func(m *platform.Machine) func(*platform.Proc, uint64) {
		type item [6]uint64
		mail := platform.NewMail(m, func(*item) platform.Size { return platform.Size{Held: 48, Payload: e.Payload} })
		items, received := make([]item, e.Items), [2]int{}
		send := func(p *platform.Proc) {
			p.Work(platform.UsefulWork, units.Work{Time: e.Work})
			mail.Send(p, 1-p.ID, items...)
		}
		await := func(p *platform.Proc, messages uint64) {
			for received[p.ID] < int(messages)*e.Items {
				received[p.ID] += len(platform.AwaitMail(p, mail, "messages"))
			}
		}
		return func(p *platform.Proc, n uint64) {
			switch {
			case e.Kind == "polls":
				mail.Receive(p)
			case e.Kind == "busy": // neither waits, as in Time Warp
				send(p)
				received[p.ID] += len(mail.Receive(p))
			case e.Kind == "exchange", e.Kind == "ping-pong" && p.ID == 0:
				send(p)
				await(p, n)
			case e.Kind == "ping-pong":
				await(p, n)
				send(p)
			case p.ID == 0: // a stream
				send(p)
			default:
				await(p, n)
			}
		}
	})
}
