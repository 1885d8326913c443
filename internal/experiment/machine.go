package experiment

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine"
)

func (p *Plan) resolveMachine(ctx context.Context, c *Catalog) (err error) {
	f := p.resolved
	given := f.Machine
	if p.Machine, err = c.machine(ctx, given); err != nil {
		return err
	}
	if name, _ := given.Scalar("name"); p.Machine == nil && sameName(name, MPI) {
		p.Procs, p.onProcesses = cmp.Or(f.Procs, c.Processes.Usual()), true
		f.Machine, err = withName(MPI, struct{}{})
		return err
	} else if p.Machine == nil {
		p.Procs = cmp.Or(f.Procs, Cores())
		f.Machine, err = withName(Native, struct{}{})
		return err
	}
	procs := min(defaultProcs, p.Machine.Processors)
	if resized := given.Has("processors") && !given.Has("kind"); resized || p.Machine.Name == Host || p.Machine.Name == MPI {
		procs = p.Machine.Processors
	}
	p.Procs, f.Machine = cmp.Or(f.Procs, procs), p.Machine.Section()
	p.changed = overrides(given)
	p.noteCalibration(p.changed)
	computer, _ := f.Machine.Scalar("computer")
	p.measuredTogether = p.simulator != nil && p.simulator.Computer != nil && *p.simulator.Computer == computer && !p.changed
	return nil
}

// Machine returns the machine that the draft names, or nil for native.
func (d *Draft) Machine(ctx context.Context) (*machine.Machine, error) {
	given, _ := d.Settings.Child(machineKey)
	return d.catalog.machine(ctx, given)
}

// machine returns the machine that a section describes, or nil for native. The
// section is a whole machine file if it has a kind, and otherwise a name and overrides.
func (c *Catalog) machine(ctx context.Context, given *conf.Section) (*machine.Machine, error) {
	if given.Has("kind") {
		return machine.Decode(given)
	}
	name, changes, err := splitName(given, "machine")
	if err != nil {
		return nil, err
	}
	var base *conf.Section
	former, hasFormer := configs.Read(configs.Former, name)
	switch {
	case sameName(name, Native):
		if keys := changes.Keys(); len(keys) > 0 {
			return nil, changes.Errorf(keys[0], "native is this computer as it is, and has no settings; to change a model of it, use --machine host")
		}
		return nil, nil
	case sameName(name, MPI):
		if keys := changes.Keys(); len(keys) > 0 {
			return nil, changes.Errorf(keys[0], "mpi is real processes, and has no settings; to change a model of them, write one with calibrate --mpi")
		}
		return nil, nil
	case sameName(name, Host):
		var text []byte
		if text, err = c.Host(ctx); err == nil {
			base, err = conf.Parse(Host, text)
		}
	case c.asFirstReleased && hasFormer:
		base, err = conf.Parse(name, former)
	default:
		base, err = machine.Open(name)
	}
	if bad := (*conf.Error)(nil); errors.As(err, &bad) && bad.File == "" {
		return nil, given.Errorf("name", "%s", bad.Problem)
	} else if err != nil {
		return nil, err
	}
	if err := OverrideMachine(base, changes); err != nil {
		return nil, err
	}
	return machine.Decode(base)
}

// OverrideMachine lays an experiment's changes on a machine file. A key such as
// caches[1].size changes one item of a list, and is removed from changes.
func OverrideMachine(base, changes *conf.Section) error {
	for _, key := range changes.Keys() {
		if item, _ := changes.Get(key); strings.Contains(key, "[") {
			if err := base.SetValue(key, item); err != nil {
				return err
			}
			changes.Delete(key)
		}
	}
	base.Merge(changes)
	return nil
}
