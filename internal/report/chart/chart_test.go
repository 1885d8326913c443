package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var notANumber = regexp.MustCompile(`NaN|Inf`)

// texts checks that a chart is well-formed XML with finite coordinates, and returns its texts.
func texts(t rapid.TB, c Chart) (all []string) {
	t.Helper()
	svg, err := c.SVG()
	if err != nil {
		t.Fatal(err)
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			all = append(all, string(token))
		case xml.StartElement:
			for _, attribute := range token.Attr {
				if notANumber.MatchString(attribute.Value) {
					t.Fatalf("%s has %s=%q", token.Name.Local, attribute.Name.Local, attribute.Value)
				}
			}
		}
	}
}

var awkward = rapid.OneOf(rapid.Float64(), rapid.Float64Range(-10, 10),
	rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, -1, 5e-324, 1e-299, 9e299, -9e299, math.NaN(), math.Inf(1), math.Inf(-1)}))

func TestAnyDataGivesValidSVG(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, name := rapid.IntRange(0, 3).Draw(t, "n"), rapid.StringN(0, 30, -1).Draw(t, "name")
		values := func() []float64 { return rapid.SliceOfN(awkward, n, n).Draw(t, "values") }
		flag := func() bool { return rapid.Bool().Draw(t, "flag") }
		axis := func() Axis {
			a := Axis{Label: name, Log: flag(), Zero: flag(), Percent: flag()}
			if flag() {
				a.Ticks = values()
			}
			return a
		}
		names := slices.Repeat([]string{name}, n)
		texts(t, Lines{
			Title: name, X: axis(), Y: axis(), SameRange: flag(),
			Series:     []Series{{Name: name, X: values(), Y: values(), Error: values()}},
			References: []Reference{{name, awkward.Draw(t, "slope"), awkward.Draw(t, "intercept")}},
		})
		texts(t, Bars{
			Categories: names, Value: axis(), Stacked: flag(), Horizontal: flag(),
			Series: []BarSeries{{Name: name, Values: values(), Error: values()}, {Values: values()}},
		})
		texts(t, Heat{Rows: []string{name}, Columns: names, Values: [][]float64{values()}, Scale: axis()})
	})
}

func TestEmptyCharts(t *testing.T) {
	for _, c := range []Chart{Lines{}, Bars{}, Bars{Horizontal: true}, Heat{}} {
		texts(t, c)
	}
}

func TestMarkupStaysText(t *testing.T) {
	const name = `</text><b a="&">`
	for _, c := range []Chart{
		Lines{Series: []Series{{Name: name}}}, Lines{Title: name}, Bars{Categories: []string{name}},
		Heat{Rows: []string{name}, Values: [][]float64{nil}},
	} {
		if !slices.Contains(texts(t, c), name) {
			t.Errorf("%T lost the name", c)
		}
	}
}

func TestUnequalLengthsAreRefused(t *testing.T) {
	for _, c := range []Chart{
		Lines{Series: []Series{{X: []float64{1}}}}, Bars{Series: []BarSeries{{Values: []float64{1}}}},
		Heat{Rows: []string{"a"}}, Heat{Rows: []string{"a"}, Values: [][]float64{{1}}},
	} {
		if _, err := c.SVG(); err == nil {
			t.Errorf("%+v was drawn", c)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 0.03, 0.68, "0.0 0.1 0.2 0.3 0.4 0.5 0.6 0.7"},
		{Axis{}, 1, 3, "1 2 3"},
		{Axis{}, -1.5, 2.5, "−2 −1 0 1 2 3"},
		{Axis{Zero: true}, 2e6, 3e6, "0 500,000 1M 1.5M 2M 2.5M 3M"},
		{Axis{Percent: true}, 0, 1 + 1e-15, "0% 20% 40% 60% 80% 100%"},
		{Axis{Log: true}, 1, 40, "1 2 5 10 20 50"},
		{Axis{Log: true, Ticks: []float64{4, 1, 0, 2}}, 1, 4, "1 2 4"},
	} {
		s, axis := newScale(c.axis), ruler{}
		s.include(c.low, c.high)
		s.apply(&axis, plotHeight, oneAboveOther)
		var labels []string
		for _, tick := range axis.ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v to %v: got %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestStacksGrowFromZeroBothWays(t *testing.T) {
	b := Bars{Categories: []string{""}, Stacked: true}
	for _, value := range []float64{2, -1, math.NaN(), 3, -4} {
		b.Series = append(b.Series, BarSeries{Values: []float64{value}})
	}
	var got [][2]float64
	for _, r := range b.bars() {
		got = append(got, [2]float64{r.from, r.to})
	}
	if want := [][2]float64{{0, 2}, {0, -1}, {2, 5}, {-1, -5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLegendKeepsEveryNameWithinTheWidth(t *testing.T) {
	var keys []key
	for i := range 30 {
		keys = append(keys, key{name: strconv.Itoa(i) + strings.Repeat(" long", i), width: lineSample})
	}
	shown := 0
	for _, row := range layOut(keys) {
		if shown += len(row); rowWidth(row) > width {
			t.Errorf("a row is %v wide", rowWidth(row))
		}
	}
	if shown != len(keys) {
		t.Errorf("%d of %d names are shown", shown, len(keys))
	}
}
