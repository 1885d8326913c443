package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/assumed"
	"github.com/twemu/twemu/internal/measure/importer"
	"github.com/twemu/twemu/internal/report/display"
)

func (a *app) importCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "import FILE... -o MACHINE",
		Short: "Make a machine file from other tools' output",
		Long: `Make a machine file from any of these, each told by its contents:

  hwloc's XML, and the output of lscpu       cores, sockets and caches
  a matrix of core-to-core latencies, in ns  groups, and the times between them
  osu_latency, osu_bw, osu_mbw_mr, or IMB's  the network between two nodes
    PingPong, also within a job's log
  a SimGrid platform with a <cluster>        nodes, links and their topology

Each value says which file it is from, or that it is assumed. With a network or
--nodes the machine is a cluster, and otherwise one computer.`,
		Example: fmt.Sprintf("  lstopo node.xml && %[1]s import node.xml -o mine.yaml\n  %[1]s import node.xml osu_latency.txt osu_bw.txt --nodes 100 -o cluster.yaml", a.name),
		Args:    cobra.MinimumNArgs(1),
	}
	var r importer.Request
	path := c.Flags().StringP("output", "o", "", "write the machine to this `FILE`, not to standard output")
	c.Flags().IntVar(&r.Nodes, "nodes", 0, "the cluster has `N` nodes")
	c.Flags().StringArrayVar(&r.WithinNode, "within-node", nil, "a `FILE` of benchmarks between two processes of one node; repeatable")
	c.Flags().StringArrayVar(&r.Settings, "set", nil, "give a value yourself: `machine.KEY=VALUE`; repeatable")
	c.RunE = func(c *cobra.Command, args []string) error {
		if c.Flags().Changed("nodes") && r.Nodes < 1 {
			return input.Errorf("--nodes must be at least 1")
		} else if slices.ContainsFunc(slices.Concat(args, r.WithinNode), func(source string) bool { return sameFile(source, *path) }) {
			return input.Errorf("-o %s would replace a file that is being imported; choose another name", *path)
		}
		if r.Files = args; *path != "" {
			r.Name = strings.TrimSuffix(filepath.Base(*path), filepath.Ext(*path))
		}
		result, err := importer.Run(r)
		if err != nil {
			return err
		}
		if *path == "" {
			_, _ = fmt.Fprint(a.stderr, describeImport(result)) // nothing is left to report that to
			return a.print(string(result.Text))
		}
		if err := atomicfile.Write(*path, result.Text); err != nil {
			return err
		}
		return a.print(display.Printable("Wrote "+*path+": "+result.Machine.Description) + "\n" + describeImport(result))
	}
	return c
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, err := os.Stat(b)
	return firstErr == nil && err == nil && os.SameFile(first, second)
}

// describeImport lists what is assumed, by the way to find it.
func describeImport(r *importer.Result) string {
	var ways []string
	keys := map[string][]string{}
	for _, key := range r.Assumed {
		way := assumed.HowToFind(key)
		if keys[way] = append(keys[way], key); len(keys[way]) == 1 {
			ways = append(ways, way)
		}
	}
	text := "\nNo file gives the values below. The command advise says which of them matter to your model.\n"
	for _, way := range ways {
		text += "\n" + paragraph("Assumed", strings.Join(keys[way], ", ")) + paragraph("To find", strings.ToUpper(way[:1])+way[1:]+".")
	}
	return text + notes(r.Notes)
}
