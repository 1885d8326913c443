package conf

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"gopkg.in/yaml.v3"
	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

func TestMarshalKeepsOrderAndTypes(t *testing.T) {
	value := defaults()
	value.Name, value.End, value.Clock, value.Scale.Auto = "12", math.Inf(1), 40e6, true
	s, err := Encode(&value)
	equal(t, err, nil)
	text, _ := json.Marshal(s)
	equal(t, string(text), `{"procs":4,"name":"12","gvt":false,"seed":0,"offset":0,"mean":1,"end":"inf",`+
		`"clock":"40MHz","scale":"auto","grain":["1instr"],"ring":{"slots":8,"busy":0}}`)
	text, _ = yaml.Marshal(parse(t, `{z: 1.5, a: "true", m: [1us, 2], b: {c: true}}`))
	equal(t, string(text), "z: 1.5\na: \"true\"\nm: [1us, 2]\nb:\n    c: true\n")
}

// roundTrip checks that want survives being saved in each format.
func roundTrip(t rapid.TB, want settings) {
	s, err := Encode(want)
	if err != nil {
		t.Fatal(err)
	}
	for _, marshal := range []func(any) ([]byte, error){json.Marshal, yaml.Marshal} {
		text, err := marshal(s)
		if err != nil {
			t.Fatal(err)
		}
		got, err := load(string(text))
		if len(want.Costs) == 0 {
			got.Costs = want.Costs
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\ngot  %+v, %v\nwant %+v", text, got, err, want)
		}
	}
}

func TestSavedSettingsLoadTheSame(t *testing.T) {
	awkward := rapid.SampledFrom([]string{"", "null", "<<", "1,5", " a: #b ", "“a”", "a\u00a0b", "\x7f", "010", "a\nb"})
	text := rapid.OneOf(awkward, rapid.String())
	rapid.Check(t, func(t *rapid.T) {
		s := defaults()
		s.Name = text.Draw(t, "name")
		s.Tags = rapid.SliceOfN(text, 1, 3).Draw(t, "tags")
		s.Seed = rapid.Uint64().Draw(t, "seed")
		s.Offset = rapid.Int8().Draw(t, "offset")
		s.Weights = rapid.SliceOfN(rapid.Float64Min(0), 1, 4).Draw(t, "weights")
		s.Clock = units.Frequency(rapid.Float64Min(1).Draw(t, "clock"))
		s.Scale.Value = units.Duration(rapid.Int64Range(0, 1e12).Draw(t, "scale"))
		s.Upper = rapid.Ptr(rapid.Just(ring{2, 1}), true).Draw(t, "upper")
		s.Rings = []ring{{rapid.IntMin(1).Draw(t, "slots"), 0}}
		s.Costs = rapid.MapOf(rapid.StringMatching(`[a-z.]{1,5}`), rapid.Just(units.Cycles(0.1))).Draw(t, "costs")
		roundTrip(t, s)
	})
}

// FuzzLoad checks that a file and an override are refused as bad input, or can be saved and loaded again.
func FuzzLoad(f *testing.F) {
	f.Add("procs: 1e3\nring: &r {slots: 3}\nupper: {<<: *r}\nname: “a”", "grain=10us,90us")
	f.Add(`{"rings": [{"busy": 1}], "costs": {"a": "1cycles"}, "tags": ["\ud835\udecd"]}`, "rings[0].slots=2")
	f.Add("mean: 1,5\r\nweights:\r\n- 1e-3\r\nscale: auto\r\nend: inf", "costs={b: 1,5cycles}")
	f.Fuzz(func(t *testing.T, text, override string) {
		if s, err := load(text, override); err == nil {
			roundTrip(t, s)
		} else if !input.IsBad(err) {
			t.Fatalf("%v is not bad input", err)
		}
	})
}

func TestDescribe(t *testing.T) {
	got := Describe(defaults())
	for _, want := range []Setting{
		{Key: "procs", Default: "4", Allowed: "at least 1 and at most 1088", Doc: "processors"},
		{Key: "policy", Allowed: "lazy, aggressive"},
		{Key: "end", Default: "0", Allowed: "a value or inf"},
		{Key: "scale", Default: "0s", Allowed: "at most 1s, or auto"},
		{Key: "grain", Default: "[1instr]", Allowed: "at most 1s"},
		{Key: "ring.slots", Default: "8", Allowed: "at least 1"},
		{Key: "upper.slots", Default: "13", Allowed: "at least 1"},
		{Key: "rings[].busy", Default: "0"},
	} {
		if !slices.Contains(got, want) {
			t.Errorf("%+v is not in %+v", want, got)
		}
	}
}
