// Package cli is the twemu command. A main function of one line gives a user's own
// model all of it:
//
//	func main() { cli.Main(twemu.Model("bank", 1000, model)) }
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/ranks"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/suite/models"
)

// Exit statuses.
const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// version is set when a release is built.
var version string

// app is what every command has to hand.
type app struct {
	name           string // of the program, for commands that it suggests
	catalog        *experiment.Catalog
	stdout, stderr io.Writer
	status         *statusLine
	// started is set once the command line has been parsed. Errors before that are the user's.
	started bool
}

// Main runs the command line and exits. The first of the given workloads, if
// there are any, becomes the default.
func Main(workloads ...twemu.Workload) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills a handler that never returns
	name := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	status := newStatusLine(name, os.Stderr)
	a := &app{
		name: name, catalog: experiment.NewCatalog(workloads...),
		status: status, stdout: status.above(os.Stdout), stderr: status.above(os.Stderr),
	}
	a.catalog.Calibrate, a.catalog.Warn, a.catalog.Stage = a.calibrate, a.warn, status.beginStep
	a.catalog.Reserve, a.catalog.Processes = models.Workloads, &experiment.Processes{
		Program: ranks.Program{Name: name, Build: hostcache.Program, Work: a.catalog.Work()},
		Launch:  ranks.Launch{Stdout: a.stdout, Stderr: a.stderr},
	}
	ranks.ServeIfAsked(ctx, a.catalog.Processes.Program)
	exit := a.execute(ctx, os.Args[1:])
	_ = a.catalog.Processes.Close() // what they did has been reported
	os.Exit(exit)
}

func (a *app) execute(ctx context.Context, args []string) int {
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if reached := a.status.whereStopped(time.Now()); err != nil && reached != "" {
		a.tell("%s", reached)
	}
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		a.tell("interrupted")
		return exitInterrupted
	case !a.started:
		a.tell("%v\nSee '%s --help'.", err, command.CommandPath())
		return exitBadInput
	}
	if a.tell("%v", err); input.IsBad(err) {
		return exitBadInput
	}
	return exitFailed
}

// tell writes a line to standard error.
func (a *app) tell(layout string, args ...any) {
	_, _ = fmt.Fprintf(a.stderr, "%s: %s\n", a.name, display.Printable(fmt.Sprintf(layout, args...))) // nowhere is left to report to
}

func (a *app) warn(text string) { a.tell("warning: %s", text) }

// print writes a command's result.
func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return err
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   a.name,
		Short: "Predict how fast a parallel simulation will run",
		Long: `Which protocol, on which machine, on how many processors, and how fast?

twemu runs real Time Warp and conservative engines on an emulated machine, and
charges their memory and message operations to it. The same engines run
natively, so a prediction can be held against the clock.`,
		Example: `  twemu run
  twemu run --machine myrinet --protocol tw --workload mobile --procs 8
  twemu compare
  twemu list`,
		Version:       buildVersion(),
		SilenceErrors: true, SilenceUsage: true,
	}
	cobra.EnableCommandSorting = false
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	for _, command := range []*cobra.Command{
		a.runCommand(), a.compareCommand(), a.adviseCommand(), a.sweepCommand(), a.checkCommand(), a.measureCommand(), a.calibrateCommand(),
		a.importCommand(), a.probeCommand(), a.reproduceCommand(), a.fitCommand(), a.listCommand(), a.showCommand(),
	} {
		run := command.RunE
		command.RunE = func(c *cobra.Command, args []string) error {
			a.started = true
			a.status.watch(c.Context())
			defer a.status.animate()()
			return run(c, args)
		}
		root.AddCommand(command)
	}
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

var errTimeLimit = errors.New("the time limit of --timeout has passed")
