package conf

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

func TestDecode(t *testing.T) {
	const us = units.Microsecond
	for text, change := range map[string]func(*settings){
		"' PROCS ': 010":            func(s *settings) { s.Procs = 10 },
		"procs: 1e3":                func(s *settings) { s.Procs = 1000 },
		"seed: 1_000":               func(s *settings) { s.Seed = 1000 },
		"offset: -128":              func(s *settings) { s.Offset = -128 },
		"mean: 2,5":                 func(s *settings) { s.Mean = 2.5 },
		"end: .inf":                 func(s *settings) { s.End = math.Inf(1) },
		"gvt: Yes":                  func(s *settings) { s.GVT = true },
		"name: 1.50":                func(s *settings) { s.Name = "1.50" },
		"policy: LAZY":              func(s *settings) { s.Policy = "lazy" },
		"clock: 40 MHz":             func(s *settings) { s.Clock = 40e6 },
		"scale: Auto":               func(s *settings) { s.Scale.Auto = true },
		"scale: 20µs":               func(s *settings) { s.Scale.Value = 20 * us },
		"grain: 9e15instr":          func(s *settings) { s.Grain[0].Instructions = 9e15 },
		"grain: 1,5us":              func(s *settings) { s.Grain[0] = units.Work{Time: 3 * us / 2} },
		"grain: 10us,90us":          func(s *settings) { s.Grain = []units.Work{{Time: 10 * us}, {Time: 90 * us}} },
		"sizes: 10,100":             func(s *settings) { s.Sizes = []int{10, 100} },
		"sizes: [1,2,4, 8]":         func(s *settings) { s.Sizes = []int{1, 2, 4, 8} },
		"sizes: []":                 func(*settings) {},
		"weights: [0,5]":            func(s *settings) { s.Weights = []float64{0, 5} },
		"tags: a, b":                func(s *settings) { s.Tags = []string{"a", "b"} },
		"ring: {busy: 2}":           func(s *settings) { s.Ring.Busy = 2 },
		"upper: {}":                 func(s *settings) { s.Upper = &ring{Slots: 13} },
		"rings: {busy: 1}":          func(s *settings) { s.Rings = []ring{{13, 1}} },
		"rings: [{}, {slots: 2}]":   func(s *settings) { s.Rings = []ring{{13, 0}, {2, 0}} },
		"costs: {Queue: 18 cycles}": func(s *settings) { s.Costs = map[string]units.Cycles{"Queue": 18} },
	} {
		want := defaults()
		change(&want)
		got, err := load(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		}
		equal(t, got, want)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"gvt: on\nprcos: 2":             `f:2: prcos: unknown key; did you mean "procs"? (the keys are procs, name,`,
		"procs: 1089":                   "f:1: procs: must be at least 1 and at most 1088, not 1089",
		"procs: 1.5":                    "not a whole number",
		"procs: [1]":                    "must be a single value, not a list",
		"offset: 128":                   "at most 127",
		"seed: -1":                      "negative",
		"seed: 1e20":                    "out of range",
		"mean: 0":                       "must be above 0",
		"mean: .nan":                    "not a number",
		"mean: inf":                     "infinite",
		"end: -inf":                     "negative",
		"gvt: maybe":                    "true or false",
		"policy: lzay":                  `did you mean "lazy"? (the choices are lazy, aggressive)`,
		"clock: 40":                     "f:1: clock: …needs a unit",
		"clock: 0":                      "at least 1Hz",
		"scale: 2s":                     `at most 1s, not 2s (or write "auto")`,
		"grain:\n- 1us\n- 2s":           "f:3: grain[1]: must be at most 1s",
		"grain: []":                     "empty list",
		"grain: 0,5us":                  "write [0, 5us] for a list, or 0.5us for one value",
		"sizes: 1,000":                  "ambiguous",
		"sizes: 1,,2":                   "stray comma",
		"sizes: [-1]":                   "negative",
		"ring: 3":                       "must be a section…slots, busy",
		"ring:\n  slots: 1\n  busy: 2":  "f:3: ring.busy: exceeds the slots",
		"rings:\n- {}\n- {busy: 99}":    "f:3: rings[1].busy: exceeds the slots",
		"costs:\n  a: 1cycle\n  b: 1us": "f:3: costs.b:",
		"format: 1":                     "unknown key",
	} {
		_, err := load(text)
		refused(t, err, want)
	}
}

func TestRequiredKeys(t *testing.T) {
	type cache struct {
		Size int `key:"size" doc:"in lines"`
		Ways int `key:"ways" required:"false"`
	}
	var machine struct {
		Clock int    `key:"clock"`
		L1    cache  `key:"l1" required:"true"`
		L2    *cache `key:"l2"`
		TLB   cache  `key:"tlb" required:"false"`
	}
	refused(t, parse(t, "clock: 1").Decode(&machine), "f: l1.size: is missing; add it (in lines)")
	refused(t, parse(t, "\nl1: {ways: 2}").Decode(&machine), "f:2: l1.size: is missing")
	equal(t, parse(t, "l1: {size: 2}\nl2: {}").Decode(&machine), nil)
	refused(t, parse(t, "l1: {size: 2}").DecodeAll(&machine), "f: clock: is missing")
	refused(t, parse(t, "{clock: 1, l1: {size: 2}, l2: {}}").DecodeAll(&machine), "l2.size: is missing")
	equal(t, parse(t, "{clock: 1, l1: {size: 2}}").DecodeAll(&machine), nil)
}

func TestDefaultsAreValidated(t *testing.T) {
	s := settings{Ring: ring{Busy: 1}}
	refused(t, New("f").Decode(&s), "f: ring.busy: exceeds the slots")
}

func TestSharedDefaultsAreNotChanged(t *testing.T) {
	shared := func() settings {
		return settings{Sizes: []int{1, 2}, Upper: &ring{3, 1}, Costs: map[string]units.Cycles{"a": 1, "b": 2}}
	}
	original := shared()
	s := original
	equal(t, parse(t, "{sizes: [5], upper: {slots: 5}, costs: {A: 5cycles}}").Decode(&s), nil)
	equal(t, original, shared())
	equal(t, s, settings{Sizes: []int{5}, Upper: &ring{5, 1}, Costs: map[string]units.Cycles{"a": 5, "b": 2}})
}

func TestUndecodedFields(t *testing.T) {
	var study struct {
		Protocol *Section           `key:"protocol"`
		Factors  map[string][]Value `key:"factors"`
	}
	equal(t, parse(t, "protocol: {name: tw}\nfactors: {a.b: [1, {c: 2}]}").Decode(&study), nil)
	equal(t, study.Protocol.Keys(), []string{"name"})
	equal(t, study.Factors["a.b"][1].String(), "{c: 2}")
}

func TestABadTagIsNotTheUsersFault(t *testing.T) {
	var s struct {
		Clock units.Frequency `key:"clock" min:"1"`
	}
	if err := parse(t, "clock: 1Hz").Decode(&s); err == nil || input.IsBad(err) {
		t.Errorf("got %v", err)
	}
}
