package fit

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/published"
	"github.com/twemu/twemu/internal/study/trial"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// measurement is a number that the machine should give.
type measurement struct {
	Experiment string       `key:"experiment" doc:"a built-in experiment or a file; without one, the machine is probed"`
	Set        []conf.Value `key:"set" doc:"overrides, each KEY=VALUE"`
	Metric     string       `key:"metric" required:"true" doc:"a column of the run's CSV, or a figure of the probe"`
	Value      string       `key:"value" required:"true" doc:"a number, a time or a bandwidth"`
	Weight     float64      `key:"weight" above:"0" doc:"how much its error counts"`

	name   string
	target float64
	draft  *experiment.Draft
	place  *conf.Section // where it was written, for errors
}

func (p *Problem) readMeasurements(ctx context.Context, catalog *experiment.Catalog, dir string) error {
	for _, given := range p.Measurements {
		m := measurement{Weight: 1, place: given}
		if err := given.Decode(&m); err != nil {
			return err
		}
		var ok bool
		if m.target, ok = parseValue(m.Value); !ok || m.target <= 0 {
			return given.Errorf("value", "%s is not a positive number, time or bandwidth, such as 9370 or 22us", input.Quote(m.Value))
		}
		m.Metric = strings.ToLower(strings.TrimSpace(m.Metric))
		var overrides []string
		for _, value := range m.Set {
			overrides = append(overrides, value.String())
		}
		m.name = strings.TrimSpace(m.Experiment + " " + strings.Join(overrides, " "))
		if _, builtIn := configs.Read(configs.Experiments, m.Experiment); !builtIn && m.Experiment != "" {
			m.Experiment = beside(dir, m.Experiment)
		}
		if err := p.add(ctx, catalog, m, overrides); err != nil {
			return given.Errorf("experiment", "%v", err)
		}
	}
	for _, name := range p.Published {
		if err := p.addPublished(ctx, catalog, name); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) addPublished(ctx context.Context, catalog *experiment.Catalog, name conf.Value) error {
	var names []string
	before := len(p.measurements)
	for _, f := range published.Figures() {
		if f.Role != published.Fitted {
			continue
		}
		if names = append(names, f.Experiment); !strings.EqualFold(f.Experiment, strings.TrimSpace(name.String())) {
			continue
		}
		m := measurement{Experiment: f.Experiment, Metric: f.Metric, Weight: 1, name: f.Experiment + ", " + f.Case, target: f.Value, place: conf.New(f.Experiment)}
		if f.Metric == published.Probed {
			m.Experiment = ""
		}
		if err := p.add(ctx, catalog, m, f.Set); err != nil {
			return name.Errorf("%v", err)
		}
	}
	if len(p.measurements) == before {
		return name.Errorf("%s has no published figure to fit to; %s", input.Quote(name.String()), experiment.Choices(name.String(), slices.Compact(names)))
	}
	return nil
}

// add puts the experiment on the machine being fitted. What the experiment changes
// in its own machine, it changes in that one.
func (p *Problem) add(ctx context.Context, catalog *experiment.Catalog, m measurement, overrides []string) (err error) {
	if m.draft, err = catalog.Open(m.Experiment); err != nil {
		return err
	}
	for _, setting := range overrides {
		if err := m.draft.Assign(setting, "set "+setting); err != nil {
			return err
		}
	}
	settings := p.settings.Clone()
	if changes, _ := m.draft.Settings.Child("machine"); !changes.Has("kind") {
		changes.Delete("name")
		if err := experiment.OverrideMachine(settings, changes); err != nil {
			return err
		}
	}
	m.draft.Settings.SetChild("machine", settings)
	if _, err := m.draft.Resolve(ctx); err != nil {
		return err
	}
	p.measurements = append(p.measurements, m)
	return nil
}

func parseValue(text string) (float64, bool) {
	var (
		time      units.Duration
		bandwidth units.Bandwidth
	)
	switch x, unit, ok := splitQuantity(text); {
	case ok && unit == "":
		return x, true
	case time.UnmarshalText([]byte(text)) == nil:
		return time.Seconds(), true
	}
	err := bandwidth.UnmarshalText([]byte(text))
	return float64(bandwidth), err == nil
}

// predict returns what the machine gives for m with these values.
func (p *Problem) predict(ctx context.Context, m *measurement, values []string, baselines *experiment.Baselines) (float64, error) {
	draft := m.draft.Clone()
	settings, _ := draft.Settings.Child("machine")
	if err := p.apply(settings, values); err != nil {
		return 0, err
	}
	emulated, err := machine.Decode(settings)
	if err != nil {
		return 0, err
	}
	if m.Metric != "speedup" && m.Metric != "sequential_seconds" {
		baselines = nil
	}
	var metrics trial.Metrics
	if m.Experiment == "" {
		metrics, err = trial.Probe(ctx, emulated)
	} else {
		metrics, err = trial.Run(ctx, draft, p.Length, baselines)
	}
	value, known := metrics[m.Metric]
	if err == nil && !known {
		err = m.place.Errorf("metric", "there is no metric %s here; %s", input.Quote(m.Metric), experiment.Choices(m.Metric, slices.Sorted(maps.Keys(metrics))))
	}
	return value, err
}
