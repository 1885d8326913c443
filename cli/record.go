package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/files/tracefile"
)

// recording is the attachment that writes a run's committed events as a trace.
type recording struct {
	command  *cobra.Command
	path     string
	file     *atomicfile.File
	recorder *tracefile.Recorder
}

func addRecordFlag(c *cobra.Command) attachment {
	r := &recording{command: c}
	c.Flags().StringVar(&r.path, "record", "", "write the committed events to `FILE` as CSV, which --workload replays")
	return r
}

func (r *recording) attach(plan *experiment.Plan, options *experiment.Options) (err error) {
	if !r.command.Flags().Changed("record") {
		return nil
	}
	for _, source := range append([]string{plan.Workload}, r.command.Flags().Args()...) {
		if isSameRegularFile(r.path, source) {
			return &input.Error{File: r.path, Problem: "is an input of this run, which --record would replace; name another file"}
		}
	}
	if r.file, err = atomicfile.Create(r.path); err != nil {
		return err
	}
	r.recorder = tracefile.NewRecorder(r.file, plan.LPName)
	options.Record = r.recorder.Record
	return nil
}

func isSameRegularFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

func (r *recording) finish(*experiment.Result) error {
	recorder := r.recorder
	if recorder == nil {
		return nil
	}
	r.recorder = nil
	if err := recorder.Close(); err != nil {
		return err
	}
	return r.file.Commit()
}

func (r *recording) discard() {
	if r.recorder != nil {
		_ = r.recorder.Close() // The run has failed already.
	}
	if r.file != nil {
		r.file.Discard()
	}
}
