package cli

import (
	"io"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/internal/report/runreport"
	"github.com/twemu/twemu/internal/report/timeline"
	"github.com/twemu/twemu/internal/report/timeprofile"
	"github.com/twemu/twemu/units"
)

func addPictureFlags(c *cobra.Command) []attachment {
	flags := c.Flags()
	flags.String("report", "", "write an HTML page with charts of the run to `FILE`")
	flags.String("profile", "", "write a pprof profile of machine time to `FILE`")
	flags.String("timeline", "", "write a trace of each processor, for Perfetto, to `FILE`")
	window := flags.String("timeline-window", "", "trace only the machine time `FROM..TO`, such as 10ms..12ms")
	limit := flags.Int("timeline-limit", timeline.DefaultLimit, "end the trace after `N` slices, messages and GVT values")
	return []attachment{
		&picture{flags: flags, name: "report", prepare: prepareReport},
		&picture{flags: flags, name: "profile", prepare: prepareProfile},
		&picture{
			flags: flags, name: "timeline", settings: []string{"timeline-window", "timeline-limit"},
			prepare: func(plan *experiment.Plan, options *experiment.Options) (drawing, error) {
				return prepareTimeline(plan, options, *window, *limit)
			},
		},
	}
}

// drawing writes a picture of a finished run.
type drawing func(io.Writer, *experiment.Result) error

// picture is a file that the flag of its name asks for.
type picture struct {
	flags    *pflag.FlagSet
	name     string
	settings []string // flags that mean nothing without it
	prepare  func(*experiment.Plan, *experiment.Options) (drawing, error)

	draw drawing
	file *atomicfile.File
}

func (p *picture) attach(plan *experiment.Plan, options *experiment.Options) (err error) {
	if !p.flags.Changed(p.name) {
		for _, setting := range p.settings {
			if p.flags.Changed(setting) {
				return input.Errorf("--%s needs --%s FILE", setting, p.name)
			}
		}
		return nil
	}
	path := p.flags.Lookup(p.name).Value.String()
	for _, other := range []string{"record", "report", "profile", "timeline"} {
		if other != p.name && p.flags.Changed(other) && samePath(path, p.flags.Lookup(other).Value.String()) {
			return input.Errorf("--%s and --%s both name %s; give each a file of its own", p.name, other, input.Quote(path))
		}
	}
	if p.draw, err = p.prepare(plan, options); err == nil {
		p.file, err = atomicfile.Create(path)
	}
	return err
}

func samePath(a, b string) bool {
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

func (p *picture) finish(r *experiment.Result) error {
	if p.file == nil {
		return nil
	}
	if err := p.draw(p.file, r); err != nil {
		return err
	}
	return p.file.Commit()
}

func (p *picture) discard() {
	if p.file != nil {
		p.file.Discard()
	}
}

func prepareReport(plan *experiment.Plan, options *experiment.Options) (drawing, error) {
	watcher := runreport.NewWatcher(plan.Procs, plan.End)
	observe(options, watcher)
	return func(w io.Writer, r *experiment.Result) error {
		var headlines page.Headlines
		for _, row := range summaryRows(r) {
			headlines = append(headlines, page.Headline{Label: row[0], Value: row[1], Remark: row[2]})
		}
		report, err := watcher.Page(title(r), headlines, r)
		if err != nil {
			return err
		}
		html, err := report.HTML()
		if err == nil {
			_, err = w.Write(html)
		}
		return err
	}, nil
}

func prepareProfile(*experiment.Plan, *experiment.Options) (drawing, error) {
	return func(w io.Writer, r *experiment.Result) error { return timeprofile.Write(w, title(r), r) }, nil
}

func prepareTimeline(plan *experiment.Plan, options *experiment.Options, windowText string, limit int) (drawing, error) {
	window := timeline.Whole
	if windowText != "" {
		var err error
		if window, err = timeline.ParseWindow(windowText); err != nil {
			return nil, &input.Error{File: "--timeline-window", Problem: err.Error()}
		}
	}
	if limit < 1 {
		return nil, &input.Error{File: "--timeline-limit", Problem: "must be at least 1"}
	}
	recorder := timeline.NewRecorder(plan.Procs, window, limit)
	observe(options, recorder)
	return func(w io.Writer, r *experiment.Result) error {
		note, err := recorder.Write(w, title(r))
		if err == nil && note != "" {
			options.Warn(note + "; the run lasts " + display.Seconds(r.Seconds) + ", and --timeline-window and --timeline-limit choose what is kept")
		}
		return err
	}, nil
}

// observe adds an observer to any that is there.
func observe(options *experiment.Options, o kernel.Observer) {
	if options.Observer != nil {
		o = observerPair{options.Observer, o}
	}
	options.Observer = o
}

type observerPair [2]kernel.Observer

func (pair observerPair) Handled(proc int, key event.Key, lp event.LP, from, until units.Duration) {
	for _, o := range pair {
		o.Handled(proc, key, lp, from, until)
	}
}

func (pair observerPair) Undone(proc int, key event.Key) {
	for _, o := range pair {
		o.Undone(proc, key)
	}
}

func (pair observerPair) Sent(from, to int, key event.Key, cancels bool, at units.Duration) {
	for _, o := range pair {
		o.Sent(from, to, key, cancels, at)
	}
}

func (pair observerPair) Settled(proc int, horizon event.Time, at units.Duration) {
	for _, o := range pair {
		o.Settled(proc, horizon, at)
	}
}
