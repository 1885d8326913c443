package cli

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
)

// fakePHOLD prints ROSS's statistics for a run in which an event takes $PACE nanoseconds, and more in a larger tree.
// It logs its ranks and arguments to $CALLS.
func fakePHOLD() {
	values := map[string]*float64{}
	for _, name := range []string{"synch", "nlp", "start-events", "lookahead", "mean", "remote", "end", "extramem", "batch", "nkp", "gvt-interval", "max-opt-lookahead", "event-trace", "report-interval"} {
		values[name] = flag.Float64(name, 0, "")
	}
	flag.String("stats-path", "", "")
	flag.Parse()
	pace, _ := strconv.ParseFloat(os.Getenv("PACE"), 64)
	ranks, _ := strconv.ParseFloat(os.Getenv("RANKS"), 64)
	if log, err := os.OpenFile(os.Getenv("CALLS"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		_, _ = fmt.Fprintln(log, max(ranks, 1), os.Args[1:])
	}
	pending := max(ranks, 1) * *values["nlp"] * *values["start-events"]
	events := math.Round(pending * *values["end"] / *values["mean"])
	seconds := events * (pace*(1+math.Log2(pending)/10) + 50**values["event-trace"]) / 1e9
	fmt.Printf("\t: Running Time = %.4f seconds\n\tTotal Events Processed %.0f\n\tNet Events Processed %.0f\n", seconds, events*max(ranks, 1), events)
	fmt.Printf("\tEvent struct 200\n\tEvent struct with Model 208\n\tTotal Time (Note: Using Running Time above for Speedup) %.4f\n", 2*seconds)
}

// fakeLauncher takes "-n RANKS PROGRAM ...", and runs that once.
func fakeLauncher() {
	c := exec.Command(os.Args[3], os.Args[4:]...)
	c.Env, c.Stdout = append(os.Environ(), "RANKS="+os.Args[2]), os.Stdout
	if c.Run() != nil {
		os.Exit(1)
	}
}
