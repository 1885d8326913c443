package experiment

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"

	"github.com/twemu/twemu/seq"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment/simulator"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform/emu"
)

// SimulatorNames lists the simulators that have a name.
func SimulatorNames() []string {
	return append([]string{simulator.Own}, configs.Names(configs.Simulators)...)
}

// Simulator returns the simulator that the draft names, or nil for twemu's own.
func (d *Draft) Simulator() (*simulator.Simulator, error) {
	given, named := d.Settings.Child(simulatorKey)
	if !named {
		return nil, nil
	}
	given, optional, err := takeOptional(given)
	if err != nil {
		return nil, err
	}
	s, err := openSimulator(given)
	if machine := d.Name(machineKey); optional && s != nil && (!s.Has(d.Name(protocolKey)) || sameName(machine, Native) || sameName(machine, MPI)) {
		return nil, nil
	}
	return s, err
}

// takeOptional returns a simulator's section without the key that lets twemu's own engines
// stand in where that simulator cannot run, and the key's value.
func takeOptional(given *conf.Section) (rest *conf.Section, optional bool, err error) {
	const key = "optional"
	value, has := given.Get(key)
	if !has {
		return given, false, nil
	}
	var setting struct {
		Optional bool `key:"optional"`
	}
	alone, rest := conf.New(simulatorKey), given.Clone()
	alone.Put(key, value)
	rest.Delete(key)
	err = alone.Decode(&setting)
	return rest, setting.Optional, err
}

// DropOptionalSimulator leaves twemu's own engines in the place of a simulator that is only optional.
func (d *Draft) DropOptionalSimulator() {
	if given, named := d.Settings.Child(simulatorKey); named {
		if _, optional, _ := takeOptional(given); optional { // a bad value is for Resolve to report
			d.Settings.Delete(simulatorKey)
		}
	}
}

// SimulatorOf returns the simulator that a plan predicts, or nil for twemu's own.
func SimulatorOf(p *Plan) *simulator.Simulator { return p.simulator }

// openSimulator takes a whole file, which has a kind, or else a name and overrides.
func openSimulator(given *conf.Section) (*simulator.Simulator, error) {
	if !given.Has("kind") {
		name, changes, err := splitName(given, simulatorKey)
		if err != nil {
			return nil, err
		}
		_, builtIn := configs.Read(configs.Simulators, name)
		switch keys := changes.Keys(); {
		case sameName(name, simulator.Own) && len(keys) > 0:
			return nil, changes.Errorf(keys[0], "twemu's own engines have no file; set the protocol's settings, or the machine's costs")
		case sameName(name, simulator.Own):
			return nil, nil
		case !builtIn && !looksLikePath(name) && !exists(name):
			return nil, given.Errorf("name", "there is no simulator %s; %s, or a file", input.Quote(name), Choices(name, SimulatorNames()))
		}
		if given, _, err = OpenFile(configs.Simulators, simulatorKey, name); err != nil {
			return nil, err
		}
		given.Merge(changes)
	}
	s, err := simulator.Decode(given)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(s.Protocols)) {
		if err := checkProtocol(given, name, s.Protocols[name]); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func checkProtocol(file *conf.Section, name string, how simulator.Protocol) error {
	p, known := FindProtocol(name)
	if !known {
		return file.Errorf("protocols."+name, "there is no such protocol; %s", Choices(name, ProtocolNames()))
	}
	if err := withSettingKeys(how.Settings).Decode(p.Defaults()); err != nil {
		return err
	}
	usual, _ := conf.Encode(p.Defaults()) // a protocol's own settings always encode
	for _, key := range slices.Sorted(maps.Keys(how.Tuning)) {
		if usual.Has(key) && !withSettingKeys(how.Settings).Has(key) {
			return file.Errorf("protocols."+name+".tuning."+key, "has no default; give the simulator's own under settings")
		}
		for _, value := range how.Tuning[key] {
			trial := conf.New("the setting")
			if err := trial.Set(key, value, "the setting"); err != nil || trial.Decode(p.Defaults()) != nil {
				return file.Errorf("protocols."+name+".tuning."+key, "%s has no setting of this name that takes %s; `twemu show %[1]s` lists them", name, input.Quote(value))
			}
		}
	}
	return nil
}

// withSettingKeys returns a protocol's settings with those spelt as flags, such as gvt-interval, renamed.
func withSettingKeys(given *conf.Section) *conf.Section {
	renamed := given.Clone()
	for _, key := range given.Keys() {
		if value, ok := given.Get(key); ok && strings.Contains(key, "-") {
			renamed.Delete(key)
			renamed.Put(simulator.SettingOf(key), value)
		}
	}
	return renamed
}

// defaultsOf returns a pointer to a protocol's settings as a simulator, which may be nil, has them.
func defaultsOf(p *protocol.Protocol, s *simulator.Simulator) any {
	settings := p.Defaults()
	if s != nil {
		_ = withSettingKeys(s.Protocols[p.Name].Settings).Decode(settings) // openSimulator has checked them
	}
	return settings
}

func baselineOf(s *simulator.Simulator) seq.Settings {
	return *defaultsOf(protocol.Of[seq.Settings](), s).(*seq.Settings)
}

// checkSimulator refuses a protocol or machine that the simulator cannot have.
func (p *Plan) checkSimulator(d *Draft) error {
	s := p.simulator
	if s == nil {
		if name := d.Name(simulatorKey); name != "" && !sameName(name, simulator.Own) {
			if note := "these are twemu's own engines, since " + name + " cannot run this way"; !slices.Contains(p.Notes, note) {
				p.Notes = append(slices.Clip(p.Notes), note)
			}
		}
		return nil
	}
	if !s.Has(p.Protocol) {
		return d.Settings.Errorf("protocol.name", "%s has no protocol %s; give --protocol one of %s", s.Name, p.Protocol, strings.Join(slices.Sorted(maps.Keys(s.Protocols)), ", "))
	}
	if p.Machine == nil {
		return d.Settings.Errorf("simulator.name", "only twemu's own engines run natively; predict %s on an emulated machine, such as --machine host", s.Name)
	}
	return nil
}

// simulatorNotes says where a run is not what its simulator would do, or is known to be a weak prediction of it.
func (p *Plan) simulatorNotes(o *kernel.Outcome) (notes []string) {
	const muchUndone = 0.08
	s := p.simulator
	if s == nil {
		return nil
	}
	if warning, found := strings.CutPrefix(s.Checked, "Warning: "); found {
		notes = append(notes, "of "+s.Name+", "+strings.TrimSuffix(warning, "."))
	}
	if p.fellBack {
		notes = append(notes, fmt.Sprintf("on one processor %s runs sequentially, whatever protocol is asked for", s.Name))
	}
	usual, _ := conf.Encode(defaultsOf(p.protocol, s)) // both have been encoded before
	given, _ := conf.Encode(p.protocolSettings)
	var foreign []string
	for _, key := range given.Keys() {
		value, _ := given.Scalar(key)
		tried, isFlag := s.Protocols[p.Protocol].Tuning[key]
		takesFractions := len(tried) == 0 || slices.ContainsFunc(tried, isFraction)
		if was, _ := usual.Scalar(key); was != value && (!isFlag || isFraction(value) && !takesFractions) {
			foreign = append(foreign, key+"="+value)
		}
	}
	if foreign != nil {
		notes = append(notes, fmt.Sprintf("%s has no flag for %s, so this is what it would do if it were changed", s.Name, strings.Join(foreign, ", ")))
	}
	if gvt, _ := given.Scalar("gvt"); gvt == "blocking" && float64(o.RolledBack) > muchUndone*float64(o.Processed) {
		notes = append(notes, "with blocking GVT and this much undone, a rank that is slowed for a moment can set off rollbacks that feed each other; on a shared computer such runs have taken several times as long, but not with a short batch or max_opt_lookahead")
	}
	if kind, _ := p.resolved.Machine.Scalar("kind"); s.MPI != nil && kind != "cluster" && p.Procs > 2 {
		notes = append(notes, fmt.Sprintf("this machine has no network, so all of %s's messages take what its file gives for two cores of one node", s.Name))
	}
	return notes
}

func isFraction(value string) bool {
	number, err := strconv.ParseFloat(value, 64)
	return err == nil && number != math.Trunc(number)
}

// hardware returns so many processors of the plan's machine, as its simulator uses them.
func (p *Plan) hardware(procs int) (*emu.Hardware, error) {
	h, err := p.Machine.Hardware(procs)
	if err == nil && p.simulator != nil {
		p.simulator.Equip(h, p.Protocol, p.measuredTogether)
	}
	return h, err
}

// SimulatorFlags returns the arguments that make the plan's simulator run as the plan does. It is nil for twemu's own.
func (p *Plan) SimulatorFlags() []string {
	if p.simulator == nil {
		return nil
	}
	return p.simulator.Flags(p.Protocol, p.resolved.Protocol)
}
