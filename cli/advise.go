package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/experiment/simulator"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/advise"
)

func (a *app) adviseCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "advise [EXPERIMENT]",
		Short: "Find the best protocol, settings and processor count",
		Long: `Try protocols, their settings, placements and processor counts on stretches
of the run, run the best at length, and rank them, each with its command.

The search goes up to --procs, or else to all of the machine's processors. With
--protocol it tries only that and seq. What --set gives stays fixed. After
Ctrl-C or --timeout it prints the best so far.`,
		Example: fmt.Sprintf("  %[1]s advise\n  %[1]s advise --machine myrinet --procs 8\n  %[1]s advise --machine native --format json", a.name),
		Args:    cobra.MaximumNArgs(1),
	}
	flags, as := a.addExperimentFlags(c), addFormatFlag(c)
	c.Flag("no-baseline").Hidden = true // a ranking always has its sequential run
	c.Flag("procs").Usage = "use at most `N` processors"
	reportPath := c.Flags().String("report", "", "write an HTML page with the speedup curves to `FILE`")
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx, cancel := flags.limit(c)
		defer cancel()
		request, err := a.adviceRequest(flags, args)
		if err != nil {
			return err
		}
		var report *atomicfile.File
		if c.Flags().Changed("report") {
			if report, err = atomicfile.Create(*reportPath); err != nil {
				return err
			}
			defer report.Discard()
		}
		bar := a.startProgress()
		request.Stage = bar.show
		advice, stopped := advise.Run(ctx, *request)
		if bar.close(); advice == nil {
			return stopped
		}
		if err := a.emit(*as, output{describeAdvice(advice), advice, adviceRows(advice)}); err != nil || report == nil {
			return cmp.Or(stopped, err)
		}
		html, err := advice.Page(adviceTitle(advice), findings(advice)).HTML()
		if err != nil {
			return err
		}
		return cmp.Or(report.Finish(html), stopped)
	}
	return c
}

// adviceRequest sorts the flags into those that describe the experiment, which every
// suggested command repeats, and those that narrow the search.
func (a *app) adviceRequest(flags *experimentFlags, args []string) (*advise.Request, error) {
	draft, err := a.catalog.Open(strings.Join(args, ""))
	if err != nil {
		return nil, err
	}
	r := &advise.Request{Draft: draft, Command: slices.Concat([]string{a.name, "run"}, args)}
	if len(args) > 0 && strings.HasPrefix(args[0], "-") {
		r.Command[2] = "./" + args[0]
	}
	take := func(s advise.Setting, words ...string) error {
		switch s.Key = strings.ToLower(strings.TrimSpace(s.Key)); {
		case s.Key == "procs":
			r.Procs = &s
		case s.Key == "placement":
			r.Placement = &s
		case s.Key == "protocol" && strings.HasPrefix(strings.TrimSpace(s.Value), "{"):
			return &input.Error{File: s.Origin, Problem: "give advise the protocol with --protocol, and each of its settings with --set protocol.KEY=VALUE"}
		case s.Key == "protocol" || s.Key == "protocol.name":
			r.Protocol = &s
		case strings.HasPrefix(s.Key, "protocol."):
			s.Key = simulator.SettingOf(s.Key)
			r.Fixed = append(r.Fixed, s)
		default:
			r.Command = append(r.Command, words...)
			return draft.Set(s.Key, s.Value, s.Origin)
		}
		return nil
	}
	for _, key := range keyFlags {
		if flag := flags.set.Lookup(key.name); flag.Changed {
			name, value := "--"+key.name, flag.Value.String()
			if err := take(advise.Setting{Key: key.name, Value: value, Origin: name}, name, value); err != nil {
				return nil, err
			}
		}
	}
	for _, setting := range flags.overrides {
		origin := "--set " + setting
		if err := draft.Clone().Assign(setting, origin); err != nil {
			return nil, err
		}
		key, value, _ := strings.Cut(setting, "=")
		if err := take(advise.Setting{Key: key, Value: value, Origin: origin}, "--set", setting); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func adviceRows(advice *advise.Advice) (rows [][]experiment.Field) {
	for i, e := range advice.Ranking {
		row := []experiment.Field{{Name: "rank", Value: fmt.Sprint(i + 1)}, {Name: "command", Value: e.Command}, {Name: "protocol", Value: e.Protocol}}
		if e.SimulatorCommand != "" {
			row = append(row, experiment.Field{Name: "simulator_command", Value: e.SimulatorCommand})
		}
		rows = append(rows, append(slices.Concat(row, resultRow(e.Result)),
			experiment.Field{Name: "estimated", Value: strconv.FormatBool(e.Sample != nil)}, experiment.Field{Name: "unfinished", Value: strconv.FormatBool(advice.Unfinished)}))
	}
	return rows
}

func adviceTitle(advice *advise.Advice) string {
	plan, where := advice.Ranking[0].Plan, "this computer"
	if plan.OnProcesses() {
		where = "MPI"
	} else if plan.Machine != nil {
		where = plan.Machine.Name
	}
	if s := experiment.SimulatorOf(plan); s != nil {
		where += " under " + s.Name
	}
	return fmt.Sprintf("%s (%s) on %s, with up to %s", plan.Workload, display.Plural(plan.LPs(), "LP"), where, display.Plural(advice.MostProcs, "processor"))
}

func describeAdvice(advice *advise.Advice) string {
	first := advice.Ranking[0]
	text := display.Printable(adviceTitle(advice)+"\n\n"+advice.Verdict+"\n\n") + table(append([][]string{advise.Header}, advice.Rows()...)) + "\n"
	if advice.RealCommand != "" {
		text += "To run the first for real, build with -tags mpi, and on the cluster:\n  " + display.Printable(advice.RealCommand) + "\n\n"
	} else if first.SimulatorCommand != "" {
		text += "MODEL stands for your program. To repeat the first prediction:\n  " + display.Printable(first.Command) + "\n\n"
	}
	for _, finding := range findings(advice) {
		text += paragraph(finding[0], finding[1])
	}
	return text + notes(slices.Concat(first.Plan.Notes, advice.Notes))
}

// findings returns what follows the ranking, as pairs of a label and a text.
func findings(advice *advise.Advice) [][2]string {
	var curve []string
	for _, point := range advice.Scaling {
		curve = append(curve, fmt.Sprintf("%.1f\u00a0on\u00a0%d", point.Speedup, point.Procs))
	}
	all := [][2]string{
		{"Bound", fmt.Sprintf("The critical path lets the handlers' work speed up by at most %s. By count the parallelism is %s: the longest causal chain has %s of %s.",
			display.Number(advice.SpeedupBound), display.Number(advice.Parallelism), display.Count(advice.CriticalPath), display.Plural(int(math.Round(advice.Parallelism*float64(advice.CriticalPath))), "event"))},
		{"Processors", fmt.Sprintf("%s The best speedups in %s of %s were %s.",
			advice.Saturation, display.Plural(advice.Trials, "trial"), display.Plural(int(advice.TrialEvents), "event"), strings.Join(curve, ", "))},
		{"Bottleneck", advice.Bottleneck}, {"Placement", advice.Placement}, {"Machine", advice.Trust},
	}
	if advice.Sensitivity != nil {
		all = append(all, [2]string{"Assumed", advice.Sensitivity.Verdict})
	}
	for _, refusal := range advice.Refused {
		all = append(all, [2]string{"Not " + refusal.Protocol, strings.TrimSuffix(refusal.Reason, ".") + "."})
	}
	return slices.DeleteFunc(all, func(finding [2]string) bool { return finding[1] == "" })
}

// paragraph wraps text beside a label. No-break spaces hold words together, and are printed as spaces.
func paragraph(label, text string) (lines string) {
	const labelWidth, textWidth = 12, 86
	for words := strings.FieldsFunc(display.Printable(text), func(r rune) bool { return r == ' ' || r == '\n' }); len(words) > 0; label = "" {
		line := words[0]
		for words = words[1:]; len(words) > 0 && len(line)+1+len(words[0]) <= textWidth; words = words[1:] {
			line += " " + words[0]
		}
		lines += fmt.Sprintf("%-*s%s\n", labelWidth, label, strings.ReplaceAll(line, "\u00a0", " "))
	}
	return lines
}
