// Package fit adjusts parameters of a machine file until runs on it come closest
// to measurements, and writes the file again with those values marked.
package fit

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// Files is the folder of the built-in fits.
const Files configs.Kind = "fits"

const format = 1

// file is a fit as written.
type file struct {
	Machine      conf.Value      `key:"machine" required:"true" doc:"the built-in machine or machine file to start from"`
	To           string          `key:"to" doc:"what the measurements are, for the mark beside each fitted value"`
	Parameters   []*conf.Section `key:"parameters" required:"true"`
	Measurements []*conf.Section `key:"measurements"`
	Published    []conf.Value    `key:"published" doc:"built-in experiments whose figures with the role fitted count as measurements"`
	Length       float64         `key:"length" min:"0.001" max:"1000" doc:"the share of its simulated time for which each experiment runs"`
	Evaluations  int             `key:"evaluations" min:"1" max:"100000" doc:"the most sets of values to try"`
}

// Problem is a checked fit.
type Problem struct {
	file
	source       string // its own name or path
	text         []byte // of the machine file
	settings     *conf.Section
	parameters   []parameter
	measurements []measurement
}

// Open reads a built-in fit or a file.
func Open(ctx context.Context, catalog *experiment.Catalog, nameOrFile string) (*Problem, error) {
	given, dir, err := experiment.OpenFile(Files, "fit", nameOrFile)
	if err != nil {
		return nil, err
	}
	p := &Problem{source: nameOrFile, file: file{To: "the measurements in " + filepath.Base(nameOrFile), Length: 1, Evaluations: 100}}
	if err := given.CheckFormat(format); err != nil {
		return nil, err
	}
	if err := given.Decode(&p.file); err != nil {
		return nil, err
	}
	if err := p.readMachine(dir); err != nil {
		return nil, err
	}
	if err := p.readParameters(); err != nil {
		return nil, err
	}
	if err := p.readMeasurements(ctx, catalog, dir); err != nil {
		return nil, err
	}
	if len(p.parameters) == 0 {
		return nil, given.Errorf("parameters", "give at least one, such as {key: clock, from: 1GHz, to: 4GHz}")
	}
	if len(p.measurements) == 0 {
		return nil, given.Errorf("measurements", "give at least one, such as {experiment: mine.yaml, metric: event_rate, value: 9000}")
	}
	// Find out before the work whether its result can be written.
	if _, err := p.rewrite(p.values(p.start())); err != nil {
		return nil, p.Machine.Errorf("%v", err)
	}
	return p, nil
}

// Reads reports whether a path is that of the fit or of one of its experiments.
func (p *Problem) Reads(path string) bool {
	target, err := os.Stat(path)
	isTarget := func(name string) bool {
		info, err := os.Stat(name)
		return err == nil && os.SameFile(info, target)
	}
	return err == nil && (isTarget(p.source) || slices.ContainsFunc(p.measurements, func(m measurement) bool { return isTarget(m.Experiment) }))
}

func (p *Problem) readMachine(dir string) (err error) {
	name, ok := p.Machine.Scalar()
	if name = strings.TrimSpace(name); !ok || strings.EqualFold(name, experiment.Host) || strings.EqualFold(name, experiment.Native) {
		return p.Machine.Errorf("give a built-in machine or a machine file; `twemu calibrate -o FILE` writes this computer's")
	}
	if p.text, ok = machine.File(name); !ok {
		name = beside(dir, name)
	}
	if p.settings, err = machine.Open(name); err != nil {
		return p.Machine.Errorf("%v", err)
	}
	if !ok {
		if p.text, err = textfile.Read(name, 16*units.MiB); err != nil {
			return err
		}
	}
	_, err = machine.Decode(p.settings)
	return err
}

// beside returns the path of a file that a fit in dir names.
func beside(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// apply gives every parameter its value in the settings of a machine.
func (p *Problem) apply(settings *conf.Section, values []string) error {
	for i, parameter := range p.parameters {
		for _, key := range parameter.Keys {
			if err := settings.Set(key, values[i], fmt.Sprintf("the parameter %s=%s", key, values[i])); err != nil {
				return err
			}
		}
	}
	return nil
}
