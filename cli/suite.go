package cli

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/suite"
)

// runSuite is `compare --suite`.
func (a *app) runSuite(ctx context.Context, base *experiment.Draft, rounds int, dir string, as outputFormat) error {
	const usualRounds = 10
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return input.Errorf("cannot make the folder %s: %s; choose another with -o", dir, input.Reason(err))
	}
	path := filepath.Join(dir, "report.html")
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := base.Machine(ctx); err != nil { // calibrating has a bar of its own
		return err
	}
	bar := a.startProgress()
	report, err := suite.Run(ctx, base, cmp.Or(rounds, usualRounds), bar.told("suite"))
	bar.close()
	if err != nil {
		return err
	}
	html, err := report.Page().HTML()
	if err != nil {
		return err
	}
	if err := file.Finish(html); err != nil {
		return err
	}
	var rows [][]experiment.Field
	for _, c := range report.Cases {
		for _, row := range comparisonRows(c.Comparison) {
			rows = append(rows, slices.Concat([]experiment.Field{{Name: "case", Value: c.Name}}, row))
		}
	}
	text := table(slices.Concat([][]string{suite.Header}, report.Rows())) + "\n" + strings.Join(report.Summary(), "\n") +
		"\nThe chart is in " + path + ".\n" + notes(report.Cases[0].Predicted.Plan.Notes)
	return a.emit(as, output{text, report, rows})
}
