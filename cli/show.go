package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/twemu/twemu/internal/experiment/simulator"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/machine"
)

func (a *app) showCommand() *cobra.Command {
	var names []string
	for _, kind := range listKinds {
		items, _ := a.builtIn(kind) // list reports a broken file
		for _, item := range items {
			names = append(names, item.Name)
		}
	}
	c := &cobra.Command{
		Use:   "show [machine] NAME",
		Short: "Print a built-in file, or the settings of a protocol or workload",
		Long: `Print a built-in machine, simulator, experiment or study as YAML, ready to copy and edit.
For a protocol or workload, print its settings with their defaults, as a section
of an experiment. The name "experiment" prints the settings around those.

If a machine has the same name as something else, put "machine" before the name.`,
		Example: `  twemu show ksr2 > mine.yaml    # then edit it, and: twemu run --machine mine.yaml
  twemu show tw
  twemu show phold`,
		Args:      cobra.RangeArgs(1, 2),
		ValidArgs: append(names, "experiment"),
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		given, onlyMachines := args[len(args)-1], len(args) == 2
		if onlyMachines && !strings.EqualFold(args[0], "machine") {
			return input.Errorf("show takes one name, or the word machine and a name; not %s", input.Quote(strings.Join(args, " ")))
		}
		name := strings.ToLower(strings.TrimSpace(given))
		machineText, isMachine, err := a.machinePage(c.Context(), name)
		switch text, found := a.otherPage(name); {
		case found && !onlyMachines:
			if isMachine {
				a.tell("there is also a machine called %s, which '%s show machine %[1]s' prints", name, a.name)
			}
			return a.print(text)
		case err != nil:
			return err
		case isMachine:
			return a.print(machineText)
		case onlyMachines:
			return input.Errorf("there is no machine %s; %s", input.Quote(given), experiment.Choices(name, machine.Names()))
		}
		return input.Errorf("there is nothing called %s; %s", input.Quote(given), experiment.Choices(name, names))
	}
	return c
}

func (a *app) machinePage(ctx context.Context, name string) (page string, found bool, err error) {
	switch name {
	case experiment.Native:
		return "# Real threads on this computer. There is nothing to set.\nmachine: native\n", true, nil
	case experiment.MPI:
		return "# Real processes, in a program built with -tags mpi. The environment selects the MPI.\nmachine: mpi\n", true, nil
	case experiment.Host:
		text, err := a.catalog.Host(ctx)
		return string(text), true, err
	}
	text, found := machine.File(name)
	return string(text), found, nil
}

// otherPage describes anything but a machine.
func (a *app) otherPage(name string) (page string, found bool) {
	if w, ok := a.catalog.Workload(name); ok {
		return settingsPage("workload", w.Name, fmt.Sprintf("%s.\n# By default it ends at time %v", w.About, w.End), w.Defaults()), true
	}
	if p, ok := experiment.FindProtocol(name); ok {
		return settingsPage("protocol", p.Name, p.About, p.Defaults()), true
	}
	for _, kind := range []configs.Kind{configs.Simulators, configs.Experiments, configs.Studies} {
		if text, ok := configs.Read(kind, name); ok {
			return string(text), true
		}
	}
	if name == simulator.Own {
		return "# These engines, as they are. Their steps cost what the machine's file says.\nsimulator: twemu\n", true
	}
	if name == "experiment" {
		return settingLines("", experiment.Describe()), true
	}
	return "", false
}

func settingsPage(section, name, about string, defaults any) string {
	return fmt.Sprintf("# %s.\n# Change a setting with --set %s.KEY=VALUE.\n%s:\n  name: %s\n", about, section, section, name) +
		settingLines("  ", conf.Describe(defaults))
}

// settingLines writes settings as YAML, each under its help. One without a plain
// default is left as a comment.
func settingLines(indent string, settings []conf.Setting) (text string) {
	for _, s := range settings {
		help := cmp.Or(s.Doc, s.Key)
		if s.Allowed != "" {
			help += " (" + s.Allowed + ")"
		}
		line := strings.TrimSpace(s.Key + ": " + s.Default)
		if s.Default == "" || strings.Contains(s.Key, ".") {
			line = "# " + line
		}
		text += "\n" + indent + "# " + help + "\n" + indent + line + "\n"
	}
	return text
}
