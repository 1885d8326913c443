package multistage

import (
	"testing"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
)

func TestEveryMessageLeavesAtItsOutputAfterEveryStage(t *testing.T) {
	for _, stages := range []int{1, 2, 3, 6, 14} {
		settings := Defaults()
		// So light a load that almost no message waits.
		settings.Stages, settings.Rate, settings.ServiceRandom = stages, 0.001/float64(int(1)<<stages), 0
		model, rows := New(settings), 1<<(stages-1)
		handle := model.Handle
		model.Handle = func(c *sim.Context[Message], node *State, message Message) {
			if exit := (stages-1)*rows + int(message.output)/2; message.delivered && int(c.Self()) != exit {
				t.Errorf("%d stages: a message for output %d leaves at LP %d, not %d", stages, message.output, c.Self(), exit)
			}
			handle(c, node, message)
		}
		outcome, err := seq.Run(t.Context(), model, kernel.Job{Machine: platform.NewNative(1), End: 2e6}, seq.Defaults())
		if err != nil {
			t.Fatal(err)
		}
		if waiting := outcome.Model["delay"] - float64(stages); waiting < -1e-6 || waiting > 0.01 {
			t.Errorf("%d stages of service 1 take %v", stages, outcome.Model["delay"])
		}
	}
}
