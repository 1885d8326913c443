// Command sampling holds run --sample against the full emulation, and times it beside a native sequential run.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/twemu/twemu"
)

func main() {
	only := flag.String("only", "", "run only the cases whose names match this `REGEXP`")
	keep := flag.String("keep", "", "keep the times of the full emulations in this `FILE`, and take them from there")
	flag.Parse()
	if err := compare(context.Background(), *only, *keep); err != nil {
		log.Fatal(err)
	}
}

func compare(ctx context.Context, only, keep string) error {
	chosen, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	full := map[string]float64{}
	if text, err := os.ReadFile(keep); err == nil { //nolint:gosec // the user names it
		if err := json.Unmarshal(text, &full); err != nil {
			return err
		}
	}
	fmt.Println("| Case | Error | Interval | Inside | Stretches | Emulated | Native runs |\n|---|--:|--:|---|--:|--:|--:|")
	for _, c := range cases {
		if !chosen.MatchString(c.name) {
			continue
		}
		if full[c.settings] == 0 {
			r, _, err := timed(ctx, c.settings, twemu.Experiment{NoBaseline: true})
			if err != nil {
				return err
			}
			if full[c.settings] = r.Seconds; keep != "" {
				if err := save(keep, full); err != nil {
					return err
				}
			}
		}
		if err := printRow(ctx, c.name, c.settings, full[c.settings]); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func save(path string, full map[string]float64) error {
	text, err := json.Marshal(full)
	return cmp.Or(err, os.WriteFile(path, text, 0o600))
}

func printRow(ctx context.Context, name, settings string, full float64) error {
	r, took, err := timed(ctx, settings, twemu.Experiment{Sample: true})
	if err != nil {
		return err
	}
	native, err := timeNatively(ctx, settings, took)
	if err != nil {
		return err
	}
	fmt.Printf("| %s | %+.1f%% | ±%.1f%% | %t | %d | %.0f%% | %.2f |\n", name, 100*(r.Seconds/full-1), 100*(*r.SecondsHigh/r.Seconds-1),
		*r.SecondsLow <= full && full <= *r.SecondsHigh, r.Sample.Stretches, 100*float64(r.Sample.Events)/float64(r.Committed), took.Seconds()/native.Seconds())
	return nil
}

// timeNatively gives up at twice the sampled run, since stated work can make it take an hour. A ratio of 0.5 is thus a bound.
func timeNatively(ctx context.Context, settings string, sampled time.Duration) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*sampled)
	defer cancel()
	model := slices.DeleteFunc(strings.Fields(settings), func(s string) bool { return !strings.HasPrefix(s, "workload") && !strings.HasPrefix(s, "end=") })
	_, took, err := timed(ctx, strings.Join(model, " ")+" machine=native protocol=seq", twemu.Experiment{NoBaseline: true})
	if ctx.Err() != nil {
		return took, nil
	}
	return took, err
}

func timed(ctx context.Context, settings string, e twemu.Experiment) (*twemu.Result, time.Duration, error) {
	e.Set, e.Workloads = strings.Fields(settings), []twemu.Workload{twemu.Define("shifting", defaults.Length, defaults, shifting)}
	began := time.Now()
	r, err := twemu.Run(ctx, e)
	return r, time.Since(began), err
}
