package conformance

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

var update = flag.Bool("update", false, "write "+goldenFile+" anew")

const (
	goldenFile = "testdata/predictions.csv"
	goldenBase = "procs=4 end=25 workload.lps=24 workload.population=72 workload.lookahead=0.2 workload.grain=0,1us,2000instr workload.state=256B"
)

// goldenRuns lists changes to goldenBase: every machine under every protocol, and then
// the variants, sizes and workloads that are charged by code of their own.
func goldenRuns() (runs []string) {
	for _, name := range machine.Names() {
		for _, protocol := range experiment.ProtocolNames() {
			runs = append(runs, "machine="+name+" protocol="+protocol)
		}
	}
	for _, name := range []string{"ksr2", "multicore", "myrinet"} {
		for _, variant := range []string{
			"seq queue=skew", "seq queue=splay", "seq queue=heap", "seq queue=list",
			"tw cancellation=lazy", "tw saving=periodic", "tw saving=incremental", "tw unit=processor", "tw optimism=memory", "tw optimism=window",
			"tw optimism=eta", "tw optimism=reta", "tw scheduler=llvtf", "tw scheduler=wgs", "tw gvt=tree", "tw buffers=30", "tw pools=receiver", "tw allocator=malloc",
			"cmb nulls=receiver", "cmb gvt=true", "ctw algorithm=tpa", "ctw algorithm=distances", "ctw algorithm=successors", "ctw assignment=dynamic",
		} {
			runs = append(runs, "machine="+name+" protocol="+strings.ReplaceAll(variant, " ", " protocol."))
		}
		runs = append(runs, "machine="+name+" handler=3us+500instr", "machine="+name+" end=1.5 workload.lps=4096 workload.population=4096")
	}
	for _, name := range []string{"ksr2", "myrinet", "server", "infiniband"} { // beyond one ring, switch, socket or node
		runs = append(runs, "machine="+name+" machine.processors=64 procs=50 end=4 workload.lps=100 workload.population=200")
	}
	for _, scheduler := range []string{"ac", "so", "p", "sb"} {
		for _, name := range []string{"ksr2", "myrinet"} {
			runs = append(runs, "machine="+name+" workload.topology=ring protocol=tw protocol.scheduler="+scheduler)
		}
	}
	return append(runs,
		"machine=sequent workload=pcs workload.width=8 workload.height=4 end=100", "machine=myrinet workload=mobile end=100",
		"machine=cm5-nmap workload=flow protocol=cmb end=2000", "machine=sequent workload=torus workload.size=6 protocol=ctw protocol.algorithm=successors end=200",
		"machine=multicore workload=multistage workload.stages=3 end=100", "machine=multicore end=4 workload.state=32KiB")
}

func goldenHeader() []string {
	header := []string{"run", "picoseconds"}
	for account := range platform.NumAccounts {
		header = append(header, account.String())
	}
	return append(header, "processed", "rollbacks", "messages", "null_messages", "gvt_rounds")
}

func goldenRow(t *testing.T, changes string) []string {
	settings := changes
	if !strings.Contains(changes, "workload=") {
		settings = goldenBase + " " + changes
	}
	r, err := twemu.Run(t.Context(), twemu.Experiment{Set: strings.Fields(settings), NoBaseline: true})
	if err != nil {
		t.Fatalf("%s: %v", changes, err)
	}
	row := []string{changes, fmt.Sprint(int64(r.Timing.Elapsed))}
	for _, d := range spent(r) {
		row = append(row, fmt.Sprint(int64(d)))
	}
	return append(row, strings.Fields(fmt.Sprint(r.Processed, r.Rollbacks, r.Messages, r.NullMessages, r.GVTRounds))...)
}

// accounts is a breakdown in exact picoseconds.
type accounts [platform.NumAccounts]units.Duration

func spent(r *twemu.Result) (sums accounts) {
	for _, processor := range r.Timing.Spent {
		for account, d := range processor {
			sums[account] += d
		}
	}
	return sums
}

// The table says that predictions have not changed, and not that they are right.
func TestPredictionsAreThoseOfTheGoldenTable(t *testing.T) {
	t.Parallel()
	table := [][]string{goldenHeader()}
	for _, changes := range goldenRuns() {
		table = append(table, goldenRow(t, changes))
	}
	if *update {
		var text bytes.Buffer
		if err := csv.NewWriter(&text).WriteAll(table); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(goldenFile, text.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(goldenFile)
	if err != nil {
		t.Fatal(err)
	}
	golden, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	if changed := changedRows(golden, table); len(changed) > 0 {
		const shown = 10
		t.Errorf("%d of %d rows differ:\n%s\nIf the change is meant, run\n\tgo test ./internal/engine/conformance -run Golden -update\nand say in the commit why predictions moved.",
			len(changed), len(table)-1, strings.Join(changed[:min(len(changed), shown)], "\n"))
	}
}

func changedRows(golden, table [][]string) (changed []string) {
	if len(golden) == 0 || !slices.Equal(golden[0], table[0]) {
		return []string{"the columns have changed"}
	}
	before := map[string][]string{}
	for _, row := range golden {
		before[row[0]] = row
	}
	for _, row := range table {
		old, known := before[row[0]]
		delete(before, row[0])
		if !known {
			changed = append(changed, row[0]+": is new")
		} else if !slices.Equal(old, row) {
			line := row[0] + ":"
			for i, cell := range row {
				if cell != old[i] {
					line += fmt.Sprintf(" %s %s -> %s;", table[0][i], old[i], cell)
				}
			}
			changed = append(changed, line)
		}
	}
	for run := range before {
		changed = append(changed, run+": is no longer run")
	}
	return changed
}
