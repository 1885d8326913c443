// Package published holds the figures that the five papers report, and measurements of real machines.
//
// figures.csv has those of:
//   - Das, Fujimoto, Panesar, Allison and Hybinette, "GTW: A Time Warp System for
//     Shared Memory Multiprocessors" (gtw-pcs);
//   - Ayani and Rajaei, "Parallel Simulation Using Conservative Time Windows" (ctw-torus);
//   - Quaglia and Cortellessa, "On the Processor Scheduling Problem in Time Warp
//     Synchronization" (wgs-phold, wgs-mobile). Their delivery time of 20 to 25 µs
//     stands as its middle, and their gain of 8 to 10% as its two ends, the larger
//     being that for exponential grain;
//   - Quaglia, "A restriction of the elastic time algorithm" (eta-ring).
//
// factorial.csv and the rest are from Ferscha, "Automated Diagnosis of Distributed
// Simulation Performance". They are predictions of his N-MAP tool.
//
// hardware.csv has those of EPCC (archer2-imb, archer-hpcc, athena-hpcc), StackHPC (csd3-osu) and Travis
// Downs (graviton2-locks). Each experiment's file names its source. Two runs of a ring stand as their geometric mean.
package published

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Role says whether machine parameters may be fitted to a figure.
type Role string

// The roles.
const (
	Fitted  Role = "fitted"
	Checked Role = "checked"
)

// Figure is one published number.
type Figure struct {
	Experiment, Case, Metric string
	Value                    float64
	Role                     Role
	// Set is the overrides that turn the experiment into this case.
	Set []string
}

// Probed is the one metric that is measured on the bare machine.
const Probed = "one_way_latency"

//go:embed figures.csv
var figuresCSV string

//go:embed hardware.csv
var hardwareCSV string

// Figures returns them all.
var Figures = sync.OnceValue(func() (figures []Figure) {
	for _, row := range append(rows(figuresCSV), rows(hardwareCSV)...) {
		figures = append(figures, Figure{row[0], row[1], row[2], number(row[3]), Role(row[4]), strings.Fields(row[5])})
	}
	for _, cell := range Factorial() {
		figures = append(figures, cell.Figures()...)
	}
	return figures
})

// Find returns a figure, which must exist.
func Find(experiment, name, metric string) Figure {
	all := Figures()
	return all[slices.IndexFunc(all, func(f Figure) bool { return f.Experiment == experiment && f.Case == name && f.Metric == metric })]
}

// rows and number read embedded files, which the tests keep well formed.
func rows(text string) [][]string {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		panic(err)
	}
	return records[1:]
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		panic(fmt.Errorf("a published figure: %w", err))
	}
	return x
}
