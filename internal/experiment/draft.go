package experiment

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment/simulator"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// Format is the version of the experiment file.
const Format = 1

// The sections of an experiment that are chosen by name. A bare name is short for
// a section that has only the key "name".
const (
	machineKey   = "machine"
	protocolKey  = "protocol"
	workloadKey  = "workload"
	simulatorKey = "simulator"
)

const costsKey = "costs"

var namedSections = []string{machineKey, protocolKey, workloadKey, simulatorKey}

// Draft is an experiment that can still be changed, and has not been checked.
type Draft struct {
	// Settings has a section for the machine, the protocol and the workload.
	Settings *conf.Section
	catalog  *Catalog
}

// Open reads a built-in experiment or a file. The empty name gives the defaults.
func (c *Catalog) Open(nameOrFile string) (*Draft, error) {
	if nameOrFile == "" {
		return c.NewDraft(conf.New("the command line"), "")
	}
	settings, dir, err := OpenFile(configs.Experiments, "experiment", nameOrFile)
	if err != nil {
		return nil, err
	}
	return c.NewDraft(settings, dir)
}

// OpenFile reads a built-in file of a kind, or else the user's, whose folder it also returns.
func OpenFile(kind configs.Kind, noun, nameOrFile string) (settings *conf.Section, dir string, err error) {
	if text, found := configs.Read(kind, nameOrFile); found {
		settings, err = conf.Parse(noun+" "+nameOrFile, text)
		return settings, "", err
	}
	if !exists(nameOrFile) && !looksLikePath(nameOrFile) {
		return nil, "", input.Errorf("there is no %s or file %s; %s", noun, input.Quote(nameOrFile), Choices(nameOrFile, configs.Names(kind)))
	}
	settings, err = conf.Read(nameOrFile)
	return settings, filepath.Dir(nameOrFile), err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func looksLikePath(name string) bool { return strings.ContainsAny(name, `./\`) }

// NewDraft takes over the settings of an experiment. Files that they name are
// looked for in dir.
func (c *Catalog) NewDraft(settings *conf.Section, dir string) (*Draft, error) {
	if err := settings.CheckFormat(Format); err != nil {
		return nil, err
	}
	d := &Draft{settings, c}
	for key, name := range map[string]string{machineKey: c.DefaultMachine, protocolKey: "tw", workloadKey: c.Workloads[0].Name} {
		if !settings.Has(key) {
			if err := settings.Set(key, name, "the defaults"); err != nil {
				return nil, err
			}
		}
	}
	for _, key := range append(namedSections, costsKey) {
		value, given := settings.Get(key)
		if !given {
			continue
		}
		settings.Delete(key)
		if err := d.SetValue(key, value, dir); err != nil {
			return nil, err
		}
	}
	return d, nil
}

// Clone returns a draft that can be changed on its own.
func (d *Draft) Clone() *Draft { return &Draft{d.Settings.Clone(), d.catalog} }

// WithReserve returns a copy of the draft that can also name the catalog's reserve, as a user's own workloads.
func (d *Draft) WithReserve() *Draft {
	c := *d.catalog
	c.Workloads, c.own, c.usesReserve = slices.Concat(c.Reserve, c.Workloads), len(c.Reserve)+c.own, true
	return &Draft{d.Settings.Clone(), &c}
}

// AsFirstReleased returns a copy of the draft for which the built-in machines are as they were first released, and a trace's wall clock is ignored.
func (d *Draft) AsFirstReleased() *Draft {
	c := *d.catalog
	c.asFirstReleased = true
	return &Draft{d.Settings.Clone(), &c}
}

// Processes returns those of MPI that the draft's plans use, or nil.
func (d *Draft) Processes() *Processes { return d.catalog.Processes }

// OnProcesses returns a copy of the draft that uses other processes, and the machine in a file's text.
func (d *Draft) OnProcesses(ps *Processes, machine []byte) (*Draft, error) {
	c := *d.catalog
	c.Processes = ps
	settings, err := conf.Parse(MPI, machine)
	if err != nil {
		return nil, err
	}
	other := &Draft{d.Settings.Clone(), &c}
	other.Settings.SetChild(machineKey, settings)
	return other, nil
}

// Name returns that of the machine, the protocol or the workload.
func (d *Draft) Name(section string) string {
	name, _ := d.Settings.Scalar(section + ".name")
	return strings.TrimSpace(name)
}

// Set applies an override: procs=8, protocol=cmb or workload.lps=64. Errors about it name origin.
func (d *Draft) Set(key, value, origin string) error {
	v, err := conf.ParseValue(key, value, origin)
	if err != nil {
		return err
	}
	return d.SetValue(key, v, "")
}

// Assign is Set for text of the form KEY=VALUE.
func (d *Draft) Assign(setting, origin string) error {
	key, value, found := strings.Cut(setting, "=")
	if !found || strings.TrimSpace(key) == "" {
		return &input.Error{File: origin, Problem: "write SECTION.KEY=VALUE, such as workload.lps=64"}
	}
	return d.Set(key, value, origin)
}

// SetValue is Set for a value from a file in dir. Naming another machine, protocol
// or workload drops the settings of the one before.
func (d *Draft) SetValue(key string, value conf.Value, dir string) error {
	if key = strings.ToLower(strings.TrimSpace(key)); strings.HasPrefix(key, protocolKey+".") {
		key = simulator.SettingOf(key)
	}
	section := strings.TrimSuffix(key, ".name")
	if path, found := strings.CutPrefix(key, machineKey+"."); found && strings.Contains(path, "[") {
		if machine, _ := d.Settings.Child(machineKey); !machine.Has("kind") {
			machine.Put(path, value) // the list is in a file that has yet to be read
			return nil
		}
	}
	if path, ok := value.Scalar(); ok && key == costsKey && dir != "" && !filepath.IsAbs(path) {
		value = value.WithText(filepath.Join(dir, path))
	}
	if !slices.Contains(namedSections, section) {
		return d.Settings.SetValue(key, value)
	}
	given := conf.New(section)
	if whole, ok := value.Section(); ok {
		given = whole.Clone()
	} else if _, ok := value.Scalar(); !ok {
		return value.Errorf("%s takes one name, or a section with a name and settings; to try several, list them under a study's factors", section)
	} else if err := given.SetValue("name", value); err != nil {
		return err
	}
	name, named := given.Scalar("name")
	if named && dir != "" && !given.Has("kind") && !filepath.IsAbs(name) && looksLikePath(name) {
		name = filepath.Join(dir, name)
		written, _ := given.Get("name")
		given.Put("name", written.WithText(name))
	}
	if current, ok := d.Settings.Child(section); ok && (!named || sameName(name, d.Name(section))) {
		current.Merge(given)
	} else {
		d.Settings.SetChild(section, given)
	}
	return nil
}

// Applies reports whether a key such as protocol.window has a meaning for the
// protocol or workload that the draft names, with the settings that it has.
func (d *Draft) Applies(key string) bool {
	section, setting, _ := strings.Cut(strings.ToLower(strings.TrimSpace(key)), ".")
	var settings any
	if p, ok := FindProtocol(d.Name(protocolKey)); ok && section == protocolKey {
		s, _ := d.Simulator() // a bad one is for Resolve to report
		settings = defaultsOf(p, s)
	} else if w, ok := d.catalog.Workload(d.Name(workloadKey)); ok && section == workloadKey {
		settings = w.Defaults()
	}
	if settings == nil || setting == "" || setting == "name" {
		return true
	}
	known, given := false, conf.New(section)
	for _, s := range conf.Describe(settings) {
		known = known || s.Key == setting || strings.HasPrefix(s.Key, setting+".")
		if value, ok := d.Settings.Get(section + "." + s.Key); ok {
			_ = given.SetValue(s.Key, value) // a bad value is for Resolve to report
		}
	}
	if dependent, ok := settings.(interface{ Applies(string) bool }); ok && known && given.Decode(settings) == nil {
		return dependent.Applies(setting)
	}
	return known
}
