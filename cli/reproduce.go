package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/reproduce"
)

func (a *app) reproduceCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "reproduce [NAME...] -o DIR",
		Short: "Set published figures beside emulated ones",
		Long: `Run the experiments of the five papers, and benchmarks of five real machines, on
emulated machines and on all cores, and compare with what was published. With -o,
also write figures.csv and report.html, which draws curves and explains each miss.

Unfitted numbers, yes-or-no trends and fitted numbers are counted apart.

All twelve take a few minutes on two cores. A miss is a finding, not a failure:
the exit status is 0.

The experiments: ` + strings.Join(reproduce.Names(), ", ") + ".",
		Example: `  twemu reproduce -o papers
  twemu reproduce --quick
  twemu reproduce eta-ring ctw-torus -o papers`,
		ValidArgsFunction: cobra.FixedCompletions(reproduce.Names(), cobra.ShellCompDirectiveNoFileComp),
	}
	as := addFormatFlag(c)
	dir := c.Flags().StringP("output", "o", "", "write figures.csv and report.html into this `DIR`")
	quick := c.Flags().Bool("quick", false, "make shorter and fewer runs, in under a minute")
	c.RunE = func(c *cobra.Command, names []string) error {
		r, err := reproduce.New(a.catalog, names, *quick)
		if err != nil {
			return err
		}
		products, err := createReproduced(*dir, r)
		for _, product := range products {
			defer product.Discard()
		}
		if err != nil {
			return err
		}
		bar := a.startProgress()
		bar.follow("reproducing", r.Progress)
		err = r.Run(c.Context())
		bar.close()
		for i := 0; err == nil && i < len(products); i++ {
			err = products[i].fill()
		}
		if err != nil {
			return err
		}
		return a.printReproduction(*as, r, *dir, *quick)
	}
	return c
}

func (a *app) printReproduction(as outputFormat, r *reproduce.Reproduction, dir string, quick bool) error {
	if as != asCSV {
		return a.emit(as, output{text: reproductionText(r, dir, quick), json: reproductionJSON{quick, r.Tallies(), r.Records()}})
	}
	text, err := r.CSV() // the same as figures.csv
	if err != nil {
		return err
	}
	return a.print(string(text))
}

type reproductionJSON struct {
	Quick   bool               `json:"quick"`
	Counts  []reproduce.Tally  `json:"counts"`
	Figures []reproduce.Record `json:"figures"`
}

// reproduced is a file that is opened before the runs, so that a bad place is refused early.
type reproduced struct {
	*atomicfile.File
	contents func() ([]byte, error)
}

func createReproduced(dir string, r *reproduce.Reproduction) (products []reproduced, _ error) {
	if dir == "" {
		return nil, nil
	}
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, input.Errorf("-o %s: cannot make the folder: %s", dir, input.Reason(err))
	}
	for i, name := range []string{"figures.csv", "report.html"} {
		file, err := atomicfile.Create(filepath.Join(dir, name))
		if err != nil {
			return products, err
		}
		products = append(products, reproduced{file, []func() ([]byte, error){r.CSV, r.HTML}[i]})
	}
	return products, nil
}

func (p reproduced) fill() error {
	data, err := p.contents()
	if err == nil {
		_, err = p.Write(data)
	}
	if err != nil {
		return err
	}
	return p.Commit()
}

func reproductionText(r *reproduce.Reproduction, dir string, quick bool) string {
	var text strings.Builder
	for _, s := range r.Sections {
		rows := [][]string{reproduce.Columns}
		for _, f := range s.Targets() {
			rows = append(rows, f.Row())
		}
		text.WriteString(s.Name() + "\n" + table(rows) + "\n")
	}
	var counts [][]string
	for _, t := range r.Tallies() {
		counts = append(counts, []string{strings.ToLower(t.Label), t.Score(), t.Remark})
	}
	text.WriteString("Targets\n" + table(counts) + "\n")
	if quick {
		text.WriteString(reproduce.QuickNote + "\n")
	}
	if dir == "" {
		return text.String() + "Add -o DIR for the curves, and for what explains each miss.\n"
	}
	return text.String() + display.Printable(fmt.Sprintf("Wrote %s and %s.", filepath.Join(dir, "figures.csv"), filepath.Join(dir, "report.html"))) + "\n"
}
