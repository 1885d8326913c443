package cli

import "github.com/twemu/twemu/internal/experiment"

// attachment is something that `run` does beside the run if a flag asks for it,
// such as writing a file.
type attachment interface {
	// attach is called before the run, and may change how it is watched.
	attach(*experiment.Plan, *experiment.Options) error
	// finish is called after a run that succeeded.
	finish(*experiment.Result) error
	// discard is always called last, and drops whatever was not finished.
	discard()
}
