package experiment

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/internal/measure/assumed"
	"github.com/twemu/twemu/machine"
)

// Trust says what the plan's machine and simulator were checked against. It is empty for a native plan.
func (p *Plan) Trust() string {
	if p.Machine == nil {
		return ""
	}
	text := strings.Join(strings.Fields(p.Machine.Checked), " ")
	if text == "" {
		text = "Its file does not say what it was checked against."
	}
	if p.changed {
		text += " This experiment changes some of its values."
	}
	if s := p.simulator; s != nil {
		text += " Simulator " + s.Name + ": " + cmp.Or(strings.Join(strings.Fields(s.Checked), " "), "Its file does not say what it was checked against.")
	}
	return text
}

// Assumed returns the keys that the machine's file marks as assumed, and the draft does not override.
// A machine that is written out within an experiment has no marks.
func (d *Draft) Assumed(ctx context.Context) (keys []string, err error) {
	given, _ := d.Settings.Child(machineKey)
	name := d.Name(machineKey)
	text, builtIn := machine.File(name)
	switch {
	case given.Has("kind") || sameName(name, Native) || sameName(name, MPI):
		return nil, nil
	case sameName(name, Host):
		text, err = d.catalog.Host(ctx)
	case !builtIn:
		text, _ = textfile.Read(name, conf.MostBytes) // a pipe has been used up, and then nothing is known to be assumed
	}
	return slices.DeleteFunc(assumed.Keys(text), func(key string) bool { return given.Has(key) || slices.Contains(given.Keys(), key) }), err
}

// WithMachineValues returns the plan on a machine that has other values at some keys.
func (p *Plan) WithMachineValues(values map[string]string) (*Plan, error) {
	settings := p.Machine.Section()
	for key, value := range values {
		if err := settings.Set(key, value, "a variation"); err != nil {
			return nil, err
		}
	}
	q, f := *p, *p.resolved
	var err error
	q.Machine, err = machine.Decode(settings)
	q.resolved, q.changed, q.modelsHost, f.Machine = &f, true, false, settings
	return &q, err
}
