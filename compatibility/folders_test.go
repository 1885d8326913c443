package compatibility_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// sweep runs a study in a folder, and checks that the runs in its journal were kept as they were.
func (w workspace) sweep(t *testing.T, study, folder string) {
	t.Helper()
	entries, err := os.ReadDir(w.path(folder + "/journal"))
	if err != nil || len(entries) == 0 {
		t.Fatalf("%s has no runs: %v", folder, err)
	}
	kept := map[string]string{}
	for _, entry := range entries {
		name := filepath.Join(folder, "journal", entry.Name())
		kept[name] = w.read(t, name)
	}
	if _, stderr, status := w.run(t, "twemu sweep "+study+" -o "+folder); status != 0 {
		t.Fatalf("the release's folder %s does not open; a new setting must stay out of a study's identity while it has its default:\n%s", folder, stderr)
	}
	for name, text := range kept {
		if w.read(t, name) != text {
			t.Errorf("%s was run again", name)
		}
	}
}

// compareTables checks some columns of a table against the release's, or all if none is named.
func compareTables(t *testing.T, name, released, today string, columns ...string) {
	t.Helper()
	want, got := readCSV(t, released), readCSV(t, today)
	if len(got) != len(want) {
		t.Fatalf("%s has %d rows, and the release's has %d", name, len(got), len(want))
	}
	for i, column := range want[0] {
		j := slices.Index(got[0], column)
		if j < 0 {
			t.Errorf("%s has lost the column %s", name, column)
			continue
		}
		for row := 1; row < len(want) && (columns == nil || slices.Contains(columns, column)); row++ {
			if !sameCell(want[row][i], got[row][j]) {
				t.Errorf("%s, row %d: %s is %q, and was %q in the release", name, row, column, got[row][j], want[row][i])
				break
			}
		}
	}
}

// sameCell allows for statistics that round differently on another architecture.
func sameCell(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || errX == nil && errY == nil && math.Abs(x-y) <= 1e-6*math.Abs(x)
}

const (
	storedStudy = "studies/study.yaml"
	stored      = workspace("testdata/files")
)

func TestACompleteFolderIsReportedFromItsJournal(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	w.sweep(t, storedStudy, "folders/complete")
	tables := []string{"runs.csv", "means.csv", "effects.csv", "levels.csv"}
	for _, table := range append(tables, "report.html") {
		check(t, os.Remove(w.path("folders/complete/"+table)))
	}
	w.sweep(t, storedStudy, "folders/complete")
	for _, table := range tables {
		compareTables(t, table, stored.read(t, "folders/complete/"+table), w.read(t, "folders/complete/"+table))
	}
	if !strings.Contains(w.read(t, "folders/complete/report.html"), "<svg") {
		t.Error("the report has no chart")
	}
}

func TestUnfinishedFoldersResumeAndShardsMerge(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	check(t, os.CopyFS(w.path("folders/merged"), os.DirFS(w.path("folders/shard-1"))))
	check(t, os.CopyFS(w.path("folders/merged/journal"), os.DirFS(w.path("folders/shard-2/journal"))))
	for _, folder := range []string{"folders/interrupted", "folders/shard-2", "folders/merged"} {
		w.sweep(t, storedStudy, folder)
		compareTables(t, folder, stored.read(t, "folders/complete/runs.csv"), w.read(t, folder+"/runs.csv"), "protocol", "procs", "seed", "committed", "digest")
	}
}

// A folder's identity covers every setting of the built-in machines, protocols and workloads that
// its study names, and the contents of its files. Between them these folders name them all.
func TestFoldersOfEveryBuiltInKeepTheirIdentity(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	for _, name := range []string{"machines", "protocols", "workloads"} {
		w.sweep(t, "studies/"+name+".yaml --no-baseline --shard 2/1000", "folders/"+name)
	}
	for _, name := range []string{"scaling", "factorial", "network"} {
		w.sweep(t, name+" --end 1 --shard 1/1000", "folders/"+name)
	}
}

// The release made a measured cost part of a folder's identity.
func TestAFolderWithAMeasuredCostOpensForItsOwnStudyOnly(t *testing.T) {
	t.Parallel()
	w := newWorkspace(t)
	if _, stderr, status := w.run(t, "twemu sweep studies/measured.yaml --end 4 -o folders/measured"); status != 2 || !strings.Contains(stderr, "holds another study") {
		t.Errorf("a study with other events gives status %d: %s", status, stderr)
	}
	w.sweep(t, "studies/measured.yaml", "folders/measured")
	if rows := readCSV(t, w.read(t, "folders/measured/runs.csv")); len(rows) != 1+2 {
		t.Errorf("the runs are %v", rows)
	}
}
