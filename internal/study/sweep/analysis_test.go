package sweep

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/report/page/browsertest"
)

// recompute follows the manual's recipe for a coefficient, from the CSV files alone.
func recompute(effect map[string]string, effects, runs []map[string]string) float64 {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run map[string]string) bool {
		return slices.ContainsFunc(strings.Split(effect["within"], ", "), func(condition string) bool {
			key, level, _ := strings.Cut(condition, "=")
			return run[key] != level || run["error"] != ""
		})
	})
	var factors []string
	for _, other := range effects {
		if other["within"] == effect["within"] && other["response"] == effect["response"] && !strings.Contains(other["term"], ":") {
			factors = append(factors, other["term"])
		}
	}
	sums, counts := map[string]float64{}, map[string]float64{}
	for _, run := range runs {
		cell := ""
		for _, f := range factors {
			cell += run[f] + "|"
		}
		y, _ := strconv.ParseFloat(run[effect["response"]], 64)
		for f := range strings.SplitSeq(effect["term"], ":") {
			if run[f] == runs[0][f] {
				y = -y
			}
		}
		sums[cell] += y
		counts[cell]++
	}
	coefficient := 0.0
	for cell, sum := range sums {
		coefficient += sum / counts[cell] / float64(len(sums))
	}
	return coefficient
}

func TestCoefficientsFollowFromTheRuns(t *testing.T) {
	for name, c := range map[string]struct {
		study, scopes string
		failing       []int
	}{
		"complete":      {study: small + "replications: 2\nfactors: {procs: [4, 2], protocol.cancellation: [lazy, aggressive], workload.grain: [10us, 50us]}"},
		"once":          {study: small + "factors: {procs: [2, 4], protocol: [tw, cmb]}"},
		"unbalanced":    {study: small + "replications: 3\nfactors: {procs: [2, 4], protocol: [tw, cmb]}", failing: []int{1, 2, 7}},
		"a level fails": {study: small + "factors: {protocol: [tw, cmb, ctw], procs: [2, 4]}", failing: []int{2, 3}},
		"a cell fails":  {study: small + "factors: {procs: [2, 20], machine: [ksr2, sequent], protocol: [tw, cmb]}", scopes: ";procs=2;procs=20"},
		"nested": {study: nested,
			scopes: ";protocol=seq;protocol=tw;protocol=tw, protocol.saving=copy;protocol=tw, protocol.saving=periodic;protocol=cmb"},
	} {
		t.Run(name, func(t *testing.T) {
			file, dir := studyFile(t, c.study), t.TempDir()
			s := start(t, file, dir)
			for _, run := range c.failing {
				must(t, s.save(record{Study: s.fingerprint, Run: run, Error: "it broke"}))
			}
			finish(t, file, dir)
			runs, effects := s.rows(t, runsFile), s.rows(t, effectsFile)
			s.rows(t, meansFile)
			s.rows(t, levelsFile)
			var scopes []string
			checked := 0
			for _, effect := range effects {
				if !slices.Contains(scopes, effect["within"]) {
					scopes = append(scopes, effect["within"])
				}
				if have, err := strconv.ParseFloat(effect["coefficient"], 64); err == nil {
					mean, _ := strconv.ParseFloat(effect["mean"], 64)
					if want := recompute(effect, effects, runs); !(math.Abs(have-want) <= 1e-12*mean) {
						t.Errorf("%v: the runs give %v", effect, want)
					}
					checked++
				}
			}
			if have := strings.Join(scopes, ";"); have != c.scopes || checked < 15 {
				t.Errorf("checked %d coefficients, within %s", checked, have)
			}
		})
	}
}

func TestNamesStayText(t *testing.T) {
	const formula, markup = `=1+2 "x", y.yaml`, `<img src=x onerror='alert(1)'>&amp;.yaml`
	file := studyFile(t, small+"description: </title><script>alert(1)</script>\nreplications: 2\n"+
		"factors:\n  procs: [2, 4, 20]\n  machine: ["+strconv.Quote(formula)+", "+strconv.Quote(markup)+"]")
	for name, builtIn := range map[string]string{formula: "sequent", markup: "ksr2"} {
		text, _ := configs.Read(configs.Machines, builtIn)
		if err := os.WriteFile(filepath.Join(filepath.Dir(file), name), text, 0o600); err != nil {
			t.Skip("this file system does not take such names: ", err)
		}
	}
	s := finish(t, file, t.TempDir())
	for _, name := range []string{runsFile, meansFile} {
		if rows := s.rows(t, name); rows[0]["machine"] != "'"+formula || rows[len(rows)-1]["machine"] != markup {
			t.Errorf("%s has the names %q and %q", name, rows[0]["machine"], rows[len(rows)-1]["machine"])
		}
	}
	html := s.read(t, reportFile)
	if strings.Contains(string(html), "<img") || strings.Contains(string(html), "<script") {
		t.Error("a name has become markup")
	}
	tab := browsertest.Open(t, html)
	if charts := tab.Check(); charts < 3 {
		t.Errorf("the report has %d charts", charts)
	}
	for _, want := range []string{formula, markup, "</title><script>alert(1)</script>", "Failed runs", "sequent has 16 processors"} {
		if !strings.Contains(tab.Text(), want) {
			t.Errorf("the report does not show %q", want)
		}
	}
}
