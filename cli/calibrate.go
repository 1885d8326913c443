package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
)

func (a *app) calibrateCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "calibrate [-o FILE]",
		Short: "Measure this computer and write its machine file",
		Long: `Measure this computer's caches, its cores and the engines' steps, and write them as
a machine file. It takes well under a minute; stop other programs meanwhile.

The result also becomes the machine "host". That is measured by itself when first
used, and again when the computer or the program changes. It is kept in the
user's cache folder, or in $` + hostcache.Variable + `.`,
		Example: `  twemu calibrate -o laptop.yaml
  twemu run --machine laptop.yaml --set machine.processors=64`,
		Args: cobra.NoArgs,
	}
	path := c.Flags().StringP("output", "o", "", "write the machine file to `FILE`, not to standard output")
	quick := c.Flags().Bool("quick", false, "take a few seconds, for a rough result")
	c.RunE = func(c *cobra.Command, _ []string) error {
		write := func(text []byte) error { return a.print(string(text)) }
		if *path != "" {
			file, err := atomicfile.Create(*path)
			if err != nil {
				return err
			}
			defer file.Discard()
			write = func(text []byte) error {
				if err := file.Finish(text); err != nil {
					return err
				}
				return a.print("Wrote " + *path + "\n")
			}
		}
		calibration, err := a.calibrate(c.Context(), *quick)
		if err != nil {
			return err
		}
		if err := hostcache.Put(experiment.HostFile, calibration.File); err != nil {
			a.warn("the result cannot be kept as the machine host: " + err.Error())
		}
		return write(calibration.File)
	}
	return c
}

// calibrate measures this computer, and shows how far it is.
func (a *app) calibrate(ctx context.Context, quick bool) (*calibrate.Calibration, error) {
	bar := a.startProgress()
	defer bar.close()
	calibration, err := calibrate.Run(ctx, calibrate.Options{Quick: quick, Progress: bar.told("measuring this computer")})
	if err == nil && calibration.Warning != "" {
		bar.warn(calibration.Warning)
	}
	return calibration, err
}
