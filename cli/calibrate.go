package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/mpi"
	"github.com/twemu/twemu/internal/platform/ranks"
)

func (a *app) calibrateCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "calibrate [--mpi | --simulator ross --program PHOLD] [-o FILE]",
		Short: "Measure this computer and write its machine file",
		Long: `Measure this computer's caches, its cores and the engines' steps, and write them as
a machine file. It takes well under a minute; stop other programs meanwhile.

The result also becomes the machine "host". That is measured by itself when first
used, and again when the computer or the program changes. It is kept in the
user's cache folder, or in $` + hostcache.Variable + `.

With --mpi it measures the messages between two processes of the MPI that the
environment selects, within a node and between nodes, and writes a cluster.

With --simulator ross it times sequential runs of your build of ROSS's PHOLD, and
benchmarks of its MPI, and writes a simulator file.`,
		Example: `  twemu calibrate -o laptop.yaml
  twemu run --machine laptop.yaml --set machine.processors=64
  twemu calibrate --mpi -o cluster.yaml
  twemu calibrate --simulator ross --program build/models/phold/phold -o ross.yaml`,
		Args: cobra.NoArgs,
	}
	path := c.Flags().StringP("output", "o", "", "write the file to `FILE`, not to standard output")
	quick := c.Flags().Bool("quick", false, "take a few seconds, for a rough result")
	overMPI := c.Flags().Bool("mpi", false, "measure MPI too, and write a cluster file")
	procs := c.Flags().Int("procs", 2, "with --mpi, start `N` processes; enough to reach a second node measure the network")
	simulator := c.Flags().String("simulator", "", "measure the `SIMULATOR` ross, and write a simulator file")
	program := c.Flags().String("program", "", "with --simulator, the `PATH` of ROSS's PHOLD")
	c.MarkFlagsRequiredTogether("simulator", "program")
	c.MarkFlagsMutuallyExclusive("simulator", "mpi")
	c.RunE = func(c *cobra.Command, _ []string) error {
		if !*overMPI && c.Flags().Changed("procs") {
			return input.Errorf("--procs is for --mpi")
		} else if *overMPI {
			if err := a.catalog.Processes.Join(c.Context()); err != nil {
				return err
			}
		}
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
		if c.Flags().Changed("simulator") {
			file, err := a.calibrateROSS(c.Context(), *simulator, *program, *quick)
			if err != nil {
				return err
			}
			return write(file)
		}
		if *overMPI {
			file, err := a.calibrateMPI(c.Context(), *procs, *quick)
			if err != nil {
				return err
			}
			return write(file)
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

// calibrateMPI takes the nodes from the machine host, unless it is to be quick.
func (a *app) calibrateMPI(ctx context.Context, procs int, quick bool) ([]byte, error) {
	if _, size, launched := mpi.Launched(); launched {
		procs = size
	} else if procs < 2 || procs > 4096 {
		return nil, input.Errorf("--procs must be from 2 to 4096")
	}
	processes := a.catalog.Processes
	if err := processes.Use(ctx, procs, func(*ranks.Client) error { return nil }); err != nil { // fail before the long part
		return nil, err
	}
	host, err := a.hostFile(ctx, quick)
	if err != nil {
		return nil, err
	}
	bar := a.startProgress()
	defer bar.close()
	calibration, err := processes.CalibrateMPI(ctx, procs, host, calibrate.Options{Quick: quick, Progress: bar.told("measuring MPI")})
	if err != nil {
		return nil, err
	}
	if calibration.Warning != "" {
		bar.warn(calibration.Warning)
	}
	return calibration.File, nil
}

func (a *app) hostFile(ctx context.Context, quick bool) ([]byte, error) {
	if !quick {
		return a.catalog.Host(ctx)
	}
	bar := a.startProgress()
	defer bar.close()
	calibration, err := calibrate.Run(ctx, calibrate.Options{Quick: true, Progress: bar.told("measuring this computer")})
	if err != nil {
		return nil, err
	}
	return calibration.File, nil
}
