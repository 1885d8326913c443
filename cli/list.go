package cli

import (
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment/simulator"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/machine"
)

var listKinds = []string{"machines", "simulators", "protocols", "workloads", "experiments", "studies"}

// listed is one built-in thing.
type listed struct {
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	Description string `json:"description"`
}

func (a *app) listCommand() *cobra.Command {
	c := &cobra.Command{
		Use:       "list [" + strings.Join(listKinds, "|") + "]",
		Short:     "List what is built in",
		Example:   "  twemu list\n  twemu list machines",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: listKinds,
	}
	as := addFormatFlag(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		kinds := listKinds
		if len(args) > 0 {
			if kinds = []string{strings.ToLower(args[0])}; !slices.Contains(listKinds, kinds[0]) {
				return input.Errorf("cannot list %s; %s", input.Quote(args[0]), experiment.Choices(args[0], listKinds))
			}
		}
		var (
			all      = []listed{}
			sections []string
			records  [][]experiment.Field
		)
		for _, kind := range kinds {
			items, err := a.builtIn(kind)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, item := range items {
				rows = append(rows, []string{item.Name, item.Description})
				records = append(records, []experiment.Field{{Name: "kind", Value: kind}, {Name: "name", Value: item.Name}, {Name: "description", Value: item.Description}})
			}
			all, sections = append(all, items...), append(sections, strings.ToUpper(kind[:1])+kind[1:]+"\n"+table(rows))
		}
		return a.emit(*as, output{strings.Join(sections, "\n"), all, records})
	}
	return c
}

func (a *app) builtIn(kind string) (items []listed, err error) {
	switch kind {
	case "simulators":
		items = append(items, listed{kind, simulator.Own, "These engines, as they are"})
	case "protocols":
		for _, p := range experiment.Protocols {
			items = append(items, listed{kind, p.Name, p.About})
		}
	case "workloads":
		for _, w := range a.catalog.Workloads {
			items = append(items, listed{kind, w.Name, w.About})
		}
	}
	names := configs.Names(configs.Kind(kind))
	if kind == "machines" {
		names = machine.Names()
	}
	for _, name := range names {
		text, _ := builtInFile(configs.Kind(kind), name)
		settings, err := conf.Parse(name, text)
		if err != nil {
			return nil, err
		}
		description, _ := settings.Scalar("description")
		items = append(items, listed{kind, name, description})
	}
	if kind == "machines" {
		items = append(items,
			listed{kind, "cluster", "Another name for infiniband"},
			listed{kind, experiment.Host, "This computer, emulated from its own measurements"},
			listed{kind, experiment.Native, "This computer itself: real threads, timed by the clock"},
			listed{kind, experiment.MPI, "Real processes on this site's MPI, in a program built with -tags mpi"})
	}
	return items, nil
}

// builtInFile is configs.Read, but also knows the machines that the program has registered.
func builtInFile(kind configs.Kind, name string) (text []byte, found bool) {
	if kind == configs.Machines {
		return machine.File(name)
	}
	return configs.Read(kind, name)
}
