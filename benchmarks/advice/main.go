// Command advice holds the choice of advise against an exhaustive search, and times it.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/advise"
)

// models run natively in under 100 ms, but for the work that some state.
var models = []struct{ name, settings string }{
	{"PHOLD, KSR-2", "machine=ksr2 end=120"},
	{"PHOLD with lookahead, InfiniBand", "machine=infiniband workload.lps=1024 workload.population=4096 workload.lookahead=1 workload.remote=0.25 end=70"},
	{"PHOLD on a ring, Myrinet", "machine=myrinet workload.topology=ring workload.lookahead=0.2 workload.grain=20us end=150"},
	{"PHOLD with state, Sequent", "machine=sequent workload.lps=64 workload.population=256 workload.state=1KiB workload.grain=300us end=300"},
	{"PHOLD on a torus, Ethernet", "machine=ethernet workload.topology=torus workload.lps=1024 workload.population=2048 workload.lookahead=0.5 workload.grain=2us end=90"},
	{"PCS, multicore", "machine=multicore workload=pcs workload.width=16 workload.height=16 workload.grain=1us end=4000"},
	{"Mobile, Myrinet", "machine=myrinet workload=mobile workload.channels=20 workload.interarrival=10 end=20000"},
	{"Torus, server", "machine=server workload=torus workload.size=16 end=5000"},
	{"Multistage, KSR-2", "machine=ksr2 workload=multistage end=800"},
	{"Flow, CM-5", "machine=cm5 workload=flow"},
}

// grid is the settings of each protocol whose every combination is run, with both placements and on every power of two.
var grid = map[string][]string{
	"tw":  {"optimism=none,window,memory", "cancellation=aggressive,lazy", "saving=copy,periodic,incremental", "batch=auto,1,16"},
	"cmb": {"gvt=false,true", "nulls=sender,receiver", "batch=auto,16"},
	"ctw": {"algorithm=global,processors,successors", "queue=auto,heap"},
}

func main() {
	only := flag.String("only", "", "run only the models whose names match this `REGEXP`")
	keep := flag.String("keep", "", "keep the best of each exhaustive search in this `FOLDER`, and take it from there")
	flag.Parse()
	fmt.Println("| Model | Advised | Best of all | Runs | Loss | Time of advise |\n|---|---|---|--:|--:|--:|")
	for _, m := range models {
		if matches, err := regexp.MatchString(*only, m.name); err != nil {
			log.Fatal(err)
		} else if !matches {
			continue
		}
		if err := compare(context.Background(), m.name, strings.Fields(m.settings), *keep); err != nil {
			log.Fatalf("%s: %v", m.name, err)
		}
	}
}

func draft(settings []string) (*experiment.Draft, error) {
	d, err := experiment.NewCatalog().Open("")
	for i := 0; err == nil && i < len(settings); i++ {
		err = d.Assign(settings[i], settings[i])
	}
	return d, err
}

func compare(ctx context.Context, name string, settings []string, keep string) error {
	d, err := draft(settings)
	if err != nil {
		return err
	}
	began := time.Now()
	advice, err := advise.Run(ctx, advise.Request{Draft: d})
	if err != nil {
		return err
	}
	took, first := time.Since(began), advice.Ranking[0]
	whole, err := first.Plan.Run(ctx, experiment.Options{NoBaseline: true})
	if err != nil {
		return err
	}
	var best found
	path := filepath.Join(keep, name+".json")
	if text, err := os.ReadFile(path); keep == "" || err != nil || json.Unmarshal(text, &best) != nil { //nolint:gosec // the user names it
		if best, err = searchAll(ctx, settings, advice.MostProcs, whole.Seconds); err != nil {
			return err
		}
	}
	fmt.Printf("| %s | %s | %s | %d | %+.1f%% | %.1f s |\n", name, strings.ReplaceAll(first.Command, "--set protocol.", ""), best.Settings, best.Runs, 100*(whole.Seconds/best.Seconds-1), took.Seconds())
	if text, err := json.Marshal(best); keep != "" {
		return cmp.Or(err, os.WriteFile(path, text, 0o600))
	}
	return nil
}

type found struct {
	Settings string
	Seconds  float64
	Runs     int
}

// searchAll stops each run as soon as it is slower than the best so far, or by a fifth than the advised one.
func searchAll(ctx context.Context, settings []string, mostProcs int, advised float64) (found, error) {
	best := found{Settings: "none within a fifth", Seconds: 1.2 * advised}
	d, err := draft(settings)
	if err != nil {
		return best, err
	}
	base, err := d.Resolve(ctx)
	if err != nil {
		return best, err
	}
	for _, choice := range choices(mostProcs) {
		if d, err = draft(slices.Concat(settings, choice)); err != nil {
			return best, err
		}
		plan, err := base.Vary(d)
		if err != nil {
			return best, err
		}
		const mostEffort = 40_000_000 // some seconds
		best.Runs++
		r, err := plan.Run(ctx, experiment.Options{NoBaseline: true, Budget: &experiment.Budget{Seconds: best.Seconds, Effort: mostEffort}})
		if err == nil && r.Seconds < best.Seconds { // a protocol may refuse the model
			best.Settings, best.Seconds = strings.ReplaceAll(strings.Join(choice, " "), "protocol.", ""), r.Seconds
		}
	}
	return best, nil
}

func choices(mostProcs int) [][]string {
	all, procs := [][]string{{"protocol=seq"}}, fmt.Sprint("procs=", mostProcs)
	for n := 2; n < mostProcs; n *= 2 {
		procs += fmt.Sprint(",", n)
	}
	for _, protocol := range slices.Sorted(maps.Keys(grid)) {
		factors := []string{"placement=model,traffic", procs}
		for _, factor := range grid[protocol] {
			factors = append(factors, "protocol."+factor)
		}
		combinations := [][]string{{"protocol=" + protocol}}
		for _, factor := range factors {
			key, levels, _ := strings.Cut(factor, "=")
			var longer [][]string
			for _, c := range combinations {
				for level := range strings.SplitSeq(levels, ",") {
					longer = append(longer, append(slices.Clip(c), key+"="+level))
				}
			}
			combinations = longer
		}
		all = append(all, combinations...)
	}
	return all
}
