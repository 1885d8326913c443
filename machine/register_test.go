package machine

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// toy is a kind that has whichever mistake its file asks for.
type toy struct {
	parts.Settings
	Mistake string `key:"mistake"`
}

const toyFile = `format: 1
kind: Toy
name: toy
description: d
checked: c
processors: 2
clock: 1GHz
cycles_per_instruction: 1
mistake: none
`

func (t *toy) Validate(fail func(key, problem string)) {
	switch t.Mistake {
	case "refused":
		fail("mistake", "is not allowed")
	case "validate":
		panic("in Validate")
	}
}

func (t *toy) Layout() Layout {
	switch t.Mistake {
	case "line":
		return Layout{}
	case "neighbour":
		return Layout{Line: 64, Neighbours: []parts.Neighbour{{Proc: 2}}}
	}
	return Layout{Line: 64}
}

func (t *toy) Build(procs int) *parts.Hardware {
	private, shared := cache.Level{Geometry: cache.Geometry{Size: units.KiB, Ways: 1}}, cache.Level{Geometry: cache.Geometry{Size: units.MiB, Ways: 1}, SharedBy: 2}
	d, h := cache.Design{Line: 64, Levels: []cache.Level{private}}, &parts.Hardware{Gauges: []parts.Gauges{t}}
	switch t.Mistake {
	case "nothing":
		return nil
	case "memory":
		return h
	case "latency":
		h.Latency = -1
	case "twice":
		h.Gauges = append(h.Gauges, t)
	case "levels":
		d.Levels = nil
	case "order":
		d.Levels = []cache.Level{shared, private}
	case "ways":
		d.Levels[0].Ways = 0
	case "sets":
		d.Levels[0].Size *= 3
	}
	h.Memory = cache.NewHierarchy(d, procs, t)
	return h
}

func (*toy) Serve(*cache.Miss, units.Duration) units.Duration { return 100 }

func (*toy) ResetFigures() {}

func (t *toy) Figures(units.Duration) []parts.Figure {
	if t.Mistake == "nan" {
		return []parts.Figure{{Name: "mean", Value: math.NaN()}}
	}
	return []parts.Figure{parts.Count("things", 0)}
}

type (
	byPointer  struct{ *toy }
	clockTwice struct {
		toy
		Other units.Frequency `key:"Clock"`
	}
	badTag struct {
		toy
		Size units.Bytes `key:"size" min:"some"`
	}
)

func newToy() Model { return new(toy) }

// toyWith returns the toy kind, with one replacement in its file.
func toyWith(old, replacement string) Kind {
	return Kind{"toy", newToy, []string{strings.Replace(toyFile, old, replacement, 1)}}
}

// isolate keeps what a test registers from the other tests.
func isolate(t *testing.T) {
	shared, own := registered, withBuiltInKinds()
	registered = func() *registry { return own }
	t.Cleanup(func() { registered = shared })
}

func TestEveryEmbeddedMachineIsRegistered(t *testing.T) {
	if want := slices.Sorted(slices.Values(configs.Names(configs.Machines))); !slices.Equal(Names(), want) {
		t.Errorf("got %v, want %v", Names(), want)
	}
}

func TestARegisteredKindOpensLikeABuiltInOne(t *testing.T) {
	isolate(t)
	if err := Register(toyWith("", "")); err != nil {
		t.Fatal(err)
	}
	s, err := Open("TOY")
	if err != nil {
		t.Fatal(err)
	}
	m, err := Decode(s)
	if err != nil || m.Kind != "toy" || !slices.Contains(Names(), "toy") || !strings.HasSuffix(m.Settings()[1].Allowed, "cluster, toy") {
		t.Fatalf("got %+v, %v, among %v", m, err, Names())
	}
	// A design that says nothing of overlap has none: 100 lines miss one after another.
	if h, err := m.Hardware(2); err != nil || h.Memory.Access(0, 0, 6400, cache.Read, 0) != 100*100 {
		t.Errorf("got %+v, %v", h, err)
	}
}

func TestABadRegistrationIsExplainedAndAddsNothing(t *testing.T) {
	isolate(t)
	files, shared := []string{toyFile}, new(toy)
	kinds, names := registered().kindNames(), Names()
	for want, k := range map[string]Kind{
		`"My Toy": its Name must begin with a lower-case`: {"My Toy", newToy, files},
		"a kind of that name already":                     {"ksr2", newToy, toyWith("Toy", "ksr2").Files},
		"its New is nil":                                  {"toy", nil, files},
		"it has no Files":                                 {"toy", newToy, nil},
		"pointer to a struct, not <nil>":                  {"toy", func() Model { return nil }, files},
		"pointer to a struct, not (*machine.toy)(nil)":    {"toy", func() Model { return (*toy)(nil) }, files},
		"the same model twice":                            {"toy", func() Model { return shared }, files},
		"must embed parts.Settings":                       {"toy", func() Model { return new(byPointer) }, files},
		"has the key clock twice":                         {"toy", func() Model { return new(clockTwice) }, files},
		"badly declared setting":                          {"toy", func() Model { return new(badTag) }, []string{toyFile + "size: 1KiB"}},
		"Files[1]:3: name: an earlier file":               {"toy", newToy, []string{toyFile, toyFile}},
		"Files[0]:2: kind: must be toy":                   toyWith("Toy", "ksr2"),
		"Files[0]:3: name: must begin":                    toyWith("name: toy", "name: toy.yaml"),
		"Files[0]:9: mistake: is not allowed":             toyWith("none", "refused"),
		"a machine called server already":                 toyWith("name: toy", "name: server"),
		"a machine called cluster already":                toyWith("name: toy", "name: cluster"),
		"a machine called host already":                   toyWith("name: toy", "name: host"),
		"panics: in Validate":                             toyWith("none", "validate"),
		"has a Line of 0":                                 toyWith("none", "line"),
		"has processor 2 of 2 as a neighbour":             toyWith("none", "neighbour"),
	} {
		if err := Register(k); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if !slices.Equal(kinds, registered().kindNames()) || !slices.Equal(names, Names()) {
			t.Fatalf("%s: there are now %v and %v", want, registered().kindNames(), Names())
		}
	}
}

func TestBadHardwareIsExplained(t *testing.T) {
	for mistake, want := range map[string]string{
		"nothing": "returns no Memory", "memory": "returns no Memory", "latency": "negative Latency",
		"twice": `figure called "things"`, "nan": "figure mean is NaN",
		"levels": "has 0 Levels", "order": "begin with its private Levels", "ways": "no whole set", "sets": "not a power of two",
	} {
		_, err := build(&toy{parts.Settings{Kind: "toy"}, mistake}, 2)
		if err == nil || !strings.HasPrefix(err.Error(), "machine kind toy") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", mistake, err, want)
		}
	}
}
