package experiment

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/mpi"
	"github.com/twemu/twemu/internal/platform/ranks"
)

// pairs lets calibration run its benchmarks on two of some processes.
func (ps *Processes) pairs(procs int) calibrate.Pairs {
	return func(ctx context.Context, first, second int, benchmark []byte) (result []byte, err error) {
		task, err := encode(order{Benchmark: benchmark})
		if err != nil {
			return nil, err
		}
		err = ps.Use(ctx, procs, func(c *ranks.Client) error {
			result, err = c.Do(ctx, []int{first, second}, task, nil)
			return err
		})
		return result, err
	}
}

// CalibrateMPI measures the MPI that joins so many processes, and returns the file of a cluster
// whose nodes are like the one in a calibration of this computer.
func (ps *Processes) CalibrateMPI(ctx context.Context, procs int, host []byte, o calibrate.Options) (*calibrate.Calibration, error) {
	n := calibrate.Network{Pairs: ps.pairs(procs)}
	if err := ps.Use(ctx, procs, func(c *ranks.Client) error {
		n.Nodes, n.Library = c.Nodes, c.Library
		return nil
	}); err != nil {
		return nil, err
	}
	for _, variable := range append(os.Environ(), ps.Launch.Env...) {
		if slices.ContainsFunc([]string{"OMPI_MCA_btl=", "OMPI_MCA_pml=", "UCX_TLS=", "FI_PROVIDER="}, func(name string) bool { return strings.HasPrefix(variable, name) }) {
			n.Settings = append(n.Settings, variable)
		}
	}
	return calibrate.RunMPI(ctx, host, n, o)
}

// crowding says if the processes on this node do not have a core each. A launcher that binds them hides the count.
func crowding(nodes []int) string {
	here := len(slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return node != nodes[0] }))
	if _, _, launched := mpi.Launched(); launched || here <= Cores() {
		return ""
	}
	return fmt.Sprintf("%d processes share %s: the results are right, but the time is no measurement of %d processors", here, hostcache.DescribeCores(), len(nodes))
}
