// Package machine reads machine files, and builds the emulated hardware that
// they describe. Each built-in kind of machine is a package below it, and
// [Register] adds a kind of your own.
package machine

import (
	"fmt"
	"os"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/machine/parts"
)

// Format is the version of the machine file.
const Format = 1

type (
	// Layout tells a measuring program where to aim.
	Layout = parts.Layout
	// Section is the keys of a machine file, not yet checked. Each remembers its file and
	// line. Set("ring.slots", "12", origin) overrides one, and errors about it name origin.
	Section = conf.Section
	// Value is a scalar, a list or a section within a [Section].
	Value = conf.Value
	// Setting describes one key: its value, what is allowed, and its help.
	Setting = conf.Setting
)

// Machine is a checked machine file. Runs may share it, also at the same time.
type Machine struct {
	Name        string
	Description string
	Kind        string
	Checked     string // what the file was checked against, or that it was not
	Processors  int

	model    Model
	resolved *Section
}

// Names returns the names of the built-in and the registered machines, in alphabetical order.
func Names() []string { return registered().machineNames() }

// File returns the text of a built-in or registered machine, comments included.
// The name may be in any letter case.
func File(name string) (text []byte, found bool) { return registered().file(name) }

// Open reads the settings of a built-in or registered machine or, failing that, of a file.
func Open(nameOrFile string) (*Section, error) {
	if text, found := File(nameOrFile); found {
		return conf.Parse(nameOrFile, text)
	}
	if _, err := os.Stat(nameOrFile); err == nil || strings.ContainsAny(nameOrFile, `./\`) {
		return conf.Read(nameOrFile)
	}
	return nil, input.Errorf("unknown machine %s%s (the built-in ones are %s; or give a file)",
		input.Quote(nameOrFile), didYouMean(nameOrFile, append(Names(), "cluster")), strings.Join(Names(), ", "))
}

func didYouMean(word string, choices []string) string {
	if near := conf.Suggest(word, choices); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// Decode checks the settings of a machine. Every key is required.
func Decode(s *Section) (*Machine, error) {
	s = s.Clone()
	if err := s.CheckFormat(Format); err != nil {
		return nil, err
	}
	names := registered().kindNames()
	name, given := s.Scalar("kind")
	if !given {
		return nil, s.Errorf("kind", "a machine file needs one of the kinds %s; `twemu show ksr2` prints a file to start from", strings.Join(names, ", "))
	}
	kind, known := registered().kind(name)
	if !known {
		return nil, s.Errorf("kind", "unknown kind %s%s (the kinds are %s; any other needs the program that registers it)",
			input.Quote(name), didYouMean(name, names), strings.Join(names, ", "))
	}
	return kind.decode(s)
}

// Section returns all the settings. Decoding them gives the same machine.
func (m *Machine) Section() *Section { return m.resolved.Clone() }

// Settings describes every key of the machine's file.
func (m *Machine) Settings() []Setting {
	settings := conf.Describe(m.model)
	for i := range settings {
		if settings[i].Key == "kind" {
			settings[i].Allowed = strings.Join(registered().kindNames(), ", ")
		}
	}
	return settings
}

// Layout returns the shape of the whole machine.
func (m *Machine) Layout() Layout { return m.model.Layout() }

// Hardware returns the first procs processors with cold caches, for one run.
func (m *Machine) Hardware(procs int) (*parts.Hardware, error) {
	switch has := m.model.Common().Processors; {
	case procs < 1:
		return nil, input.Errorf("a run needs at least 1 processor, not %d", procs)
	case procs > has:
		return nil, input.Errorf("machine %s has %d processors, not %d; use fewer, or enlarge it with --set machine.processors=%d",
			m.Name, has, procs, procs)
	}
	return build(m.model, procs)
}
