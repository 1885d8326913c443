// Package importer makes a machine file from what other tools say of a machine.
package importer

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/hardwarefile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/assumed"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/machine"
)

// Request says what to import.
type Request struct {
	// Name is what the machine is to be called, roughly.
	Name  string
	Files []string
	// WithinNode are benchmarks between two processes of one node.
	WithinNode []string
	// Nodes is zero unless the user has given it.
	Nodes int
	// Settings are each machine.KEY=VALUE.
	Settings []string
}

// Result is an imported machine.
type Result struct {
	Text    []byte
	Machine *machine.Machine
	// Assumed is the keys that no file gave.
	Assumed []string
	Notes   []string
}

// fact is a value, and the comment that says where it is from. The zero fact is not known.
type fact[T comparable] struct {
	value T
	mark  string
}

func sourced[T comparable](value T, f *hardwarefile.File) fact[T] {
	if value == *new(T) {
		return fact[T]{}
	}
	return fact[T]{value, "sourced: " + nameOf(f)}
}

func assume[T comparable](value T, why string) fact[T] { return fact[T]{value, "assumed: " + why} }

func (f fact[T]) known() bool { return f.mark != "" }

func nameOf(f *hardwarefile.File) string { return filepath.Base(f.Path) }

func contradiction(a, b *hardwarefile.File, format string, args ...any) error {
	return &input.Error{File: b.Path, Problem: "it contradicts " + a.Path + ": " + fmt.Sprintf(format, args...)}
}

const oneMachine = "; give the files of one machine"

// importer is one import under way.
type importer struct {
	Request
	document
	files, within []*hardwarefile.File
	overrides     []override
	node          node
	notes         []string
}

// Run reads the files, and combines them.
func Run(r Request) (*Result, error) {
	m := &importer{Request: r}
	var err error
	if m.overrides, err = parseOverrides(r.Settings); err != nil {
		return nil, err
	}
	if m.files, err = m.read(r.Files); err != nil {
		return nil, err
	}
	if m.within, err = m.read(r.WithinNode); err != nil {
		return nil, err
	}
	if err := m.findNode(); err != nil {
		return nil, err
	}
	if m.isCluster() {
		err = m.writeCluster()
	} else {
		m.writeMulticore()
	}
	if err != nil {
		return nil, err
	}
	return m.finish()
}

func (m *importer) read(paths []string) (files []*hardwarefile.File, _ error) {
	for _, path := range paths {
		f, err := hardwarefile.Read(path)
		if err != nil {
			return nil, err
		}
		for _, note := range f.Notes {
			if note = nameOf(f) + ": " + note; !slices.Contains(m.notes, note) {
				m.notes = append(m.notes, note)
			}
		}
		files = append(files, f)
	}
	return files, nil
}

func (m *importer) isCluster() bool {
	if kind, given := m.override("kind"); given {
		return strings.EqualFold(kind, "cluster")
	}
	return m.Nodes > 1 || len(m.within) > 0 || slices.ContainsFunc(m.files, func(f *hardwarefile.File) bool { return f.Cluster != nil || len(f.Tables) > 0 })
}

var notInName = regexp.MustCompile(`[^a-z0-9_.-]+`)

func (m *importer) writeHead(kind, description string) {
	var names []string
	for _, f := range slices.Concat(m.files, m.within) {
		names = append(names, nameOf(f))
	}
	if m.node.processor != "" {
		description += ", " + m.node.processor
	}
	m.put("format", machine.Format, "")
	m.put("kind", kind, "")
	m.put("name", cmp.Or(strings.Trim(notInName.ReplaceAllString(strings.ToLower(m.Name), "-"), "-"), "imported"), "")
	m.put("description", display.Printable(description), "")
	m.put("checked", display.Printable("It was imported from "+strings.Join(names, ", ")+", and not checked against runs on the machine."), "")
}

func (m *importer) finish() (*Result, error) {
	for _, o := range m.overrides {
		if err := m.putOverride(o); err != nil {
			return nil, err
		}
	}
	text, err := m.text()
	if err != nil {
		return nil, err
	}
	// Laid on once more, the overrides carry their origin into any error.
	settings, err := conf.Parse("the imported machine", text)
	for i := 0; err == nil && i < len(m.overrides); i++ {
		if o := m.overrides[i]; !strings.HasPrefix(o.value, "{") { // a section has been merged
			err = settings.Set(o.key, o.value, o.origin)
		}
	}
	if err != nil {
		return nil, err
	}
	built, err := machine.Decode(settings)
	if bad := (*input.Error)(nil); errors.As(err, &bad) && !strings.HasPrefix(bad.File, "--set") {
		return nil, input.Errorf("what was given makes no machine: %s: %s; --set machine.KEY=VALUE changes any value", bad.Key, bad.Problem)
	} else if err != nil {
		return nil, err
	}
	return &Result{text, built, assumed.Keys(text), m.notes}, nil
}

// override is a value from the command line.
type override struct{ key, value, origin string }

func parseOverrides(settings []string) (overrides []override, _ error) {
	for _, setting := range settings {
		key, value, found := strings.Cut(setting, "=")
		key, ofMachine := strings.CutPrefix(strings.ToLower(strings.TrimSpace(key)), "machine.")
		o := override{key, strings.TrimSpace(value), "--set " + setting}
		if !found || !ofMachine || key == "" {
			return nil, &input.Error{File: o.origin, Problem: "write machine.KEY=VALUE, such as machine.cores_per_node=56"}
		}
		if _, err := conf.ParseValue(key, value, o.origin); err != nil {
			return nil, err
		}
		overrides = append(overrides, o)
	}
	return overrides, nil
}

const overrideMark = "sourced: given to import with --set"

func (m *importer) override(key string) (value string, given bool) {
	for _, o := range m.overrides {
		if o.key == key {
			value, given = o.value, true
		}
	}
	return value, given
}

// givenCount returns a number that others follow from. If it is no good, the finished file's check says so.
func (m *importer) givenCount(key string) fact[int] {
	value, _ := m.override(key)
	if n, err := strconv.Atoi(value); err == nil && n > 0 && n <= mostProcessors {
		return fact[int]{n, overrideMark}
	}
	return fact[int]{}
}
