package graphfile

import (
	"slices"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// work is what an event costs: a fixed amount, or a drawn one.
type work struct {
	fixed   sim.Work
	drawn   *distribution // of picoseconds, or of instructions
	counted bool          // in instructions
}

func (w *work) draw(s *sim.Stream) sim.Work {
	if w.drawn == nil {
		return w.fixed
	}
	return w.amount(w.drawn.draw(s))
}

func (w *work) mean() sim.Work {
	if w.drawn == nil {
		return w.fixed
	}
	return w.amount(w.drawn.mean)
}

func (w *work) amount(x float64) sim.Work {
	if w.counted {
		return sim.Work{Instructions: int64(min(x+0.5, float64(eventwork.MostWork.Instructions)))}
	}
	return sim.Work{Time: sim.Duration(min(x+0.5, float64(eventwork.MostWork.Time)))}
}

// readWorkByType reads a node's work: one for all its events, or a section of types.
func (r *reader) readWorkByType(v conf.Value) (map[int]*work, error) {
	s, ok := v.Section()
	if !ok || len(r.types) == 0 || slices.ContainsFunc(s.Keys(), isDistributionKey) {
		w, err := readWork(v)
		return map[int]*work{anyType: w}, err
	}
	var values map[string]conf.Value
	if err := s.Decode(&values); err != nil {
		return nil, err
	}
	byType := map[int]*work{}
	for _, name := range s.Keys() {
		eventType, err := r.typeNames.find(name)
		if err != nil {
			return nil, values[name].Errorf("%v", err)
		}
		if byType[eventType], err = readWork(values[name]); err != nil {
			return nil, err
		}
	}
	return byType, nil
}

func readWork(v conf.Value) (*work, error) {
	if _, distributed := v.Section(); !distributed {
		fixed, err := readAmount(v)
		return &work{fixed: fixed}, err
	}
	var timed, counted bool
	d, err := readDistribution(v, func(v conf.Value) (float64, error) {
		w, err := readAmount(v)
		if timed, counted = timed || w.Time > 0, counted || w.Instructions > 0; err == nil && timed && counted {
			err = v.Errorf("a distribution is of times or of instructions; use one kind throughout")
		}
		return float64(int64(w.Time) + w.Instructions), err
	})
	return &work{drawn: &d, counted: counted}, err
}

func readAmount(v conf.Value) (w sim.Work, err error) {
	text, ok := v.Scalar()
	if !ok {
		return w, v.Errorf("must be one amount, such as 30us or 1200instr, not %s", input.Quote(v.String()))
	}
	if err = w.UnmarshalText([]byte(text)); err == nil {
		err = eventwork.CheckWork(w)
	}
	if err != nil {
		return w, v.Errorf("%v", err)
	}
	return w, nil
}
