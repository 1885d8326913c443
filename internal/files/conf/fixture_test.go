package conf

import (
	"reflect"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

type policy string

type common struct {
	Procs int `key:"procs" min:"1" max:"1088" doc:"processors"`
}

type ring struct {
	Slots int `key:"slots" min:"1"`
	Busy  int `key:"busy"`
}

func (r *ring) SetDefaults() { r.Slots = 13 }

func (r ring) Validate(fail func(key, problem string)) {
	if r.Busy > r.Slots {
		fail("busy", "exceeds the slots")
		fail("slots", "is not the first failure")
	}
}

// settings has a field of every kind.
type settings struct {
	common
	Name    string                       `key:"name"`
	Policy  policy                       `key:"policy" enum:"lazy,aggressive"`
	GVT     bool                         `key:"gvt"`
	Seed    uint64                       `key:"seed"`
	Offset  int8                         `key:"offset" signed:"true"`
	Mean    float64                      `key:"mean" above:"0"`
	End     float64                      `key:"end" infinite:"true"`
	Clock   units.Frequency              `key:"clock" min:"1Hz"`
	Scale   units.OrAuto[units.Duration] `key:"scale" max:"1s"`
	Grain   []units.Work                 `key:"grain" max:"1s"`
	Sizes   []int                        `key:"sizes"`
	Weights []float64                    `key:"weights"`
	Tags    []string                     `key:"tags"`
	Ring    ring                         `key:"ring"`
	Upper   *ring                        `key:"upper"`
	Rings   []ring                       `key:"rings"`
	Costs   map[string]units.Cycles      `key:"costs"`
}

func defaults() settings {
	return settings{common: common{4}, Mean: 1, Ring: ring{Slots: 8}, Grain: []units.Work{{Instructions: 1}}}
}

func load(text string, overrides ...string) (settings, error) {
	result := defaults()
	s, err := Parse("f", []byte(text))
	for _, override := range overrides {
		if key, value, _ := strings.Cut(override, "="); err == nil {
			err = s.Set(key, value, "--set")
		}
	}
	if err == nil {
		err = s.Decode(&result)
	}
	return result, err
}

func parse(t *testing.T, text string) *Section {
	t.Helper()
	s, err := Parse("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

// refused checks for bad input whose message has the parts of want, which "…" separates, in order.
func refused(t *testing.T, err error, want string) {
	t.Helper()
	if !input.IsBad(err) {
		t.Errorf("got %v, want bad input %q", err, want)
		return
	}
	rest := err.Error()
	for part := range strings.SplitSeq(want, "…") {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("got  %v\nwant %s", err, want)
			return
		}
	}
}
