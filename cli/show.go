package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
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
		Use:   "show NAME",
		Short: "Print a built-in file, or the settings of a protocol or workload",
		Long: `Print a built-in machine, experiment or study as YAML, ready to copy and edit.
For a protocol or workload, print its settings with their defaults, as a section
of an experiment. The name "experiment" prints the settings around those.`,
		Example: `  twemu show ksr2 > mine.yaml    # then edit it, and: twemu run --machine mine.yaml
  twemu show tw
  twemu show phold`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: append(names, "experiment"),
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		name := strings.ToLower(strings.TrimSpace(args[0]))
		if w, ok := a.catalog.Workload(name); ok {
			return a.print(settingsPage("workload", w.Name, fmt.Sprintf("%s.\n# By default it ends at time %v", w.About, w.End), w.Defaults()))
		}
		if p, ok := experiment.FindProtocol(name); ok {
			return a.print(settingsPage("protocol", p.Name, p.About, p.Defaults()))
		}
		for _, kind := range []configs.Kind{configs.Machines, configs.Experiments, configs.Studies} {
			if text, ok := configs.Read(kind, name); ok {
				return a.print(string(text))
			}
		}
		switch name {
		case "experiment":
			return a.print(settingLines("", experiment.Describe()))
		case experiment.Native:
			return a.print("# Real threads on this computer. There is nothing to set.\nmachine: native\n")
		case experiment.Host:
			text, err := a.catalog.Host(c.Context())
			if err != nil {
				return err
			}
			return a.print(string(text))
		}
		return input.Errorf("there is nothing called %s; %s", input.Quote(args[0]), experiment.Choices(name, names))
	}
	return c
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
