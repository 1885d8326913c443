package ross

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
)

var (
	heading      = regexp.MustCompile(`\A(#.*\n)+`)
	checkedLines = regexp.MustCompile(`(?m)^checked:.*\n( .*\n)*`)
	pollLine     = regexp.MustCompile(`(?m)^    poll:.*\n`)
	measuredThen = regexp.MustCompile(`# (measured|fitted):.*`)
)

// file returns the built-in file with this build's figures in it.
func (c *calibration) file() ([]byte, error) {
	text, _ := configs.Read(configs.Simulators, Name)
	text = heading.ReplaceAllLiteral(text, []byte("# A build of ROSS, as `twemu calibrate --simulator ross` measured it. Its steps are in\n# instructions of the machine host, so that they follow another machine's speed.\n"))
	checked := fmt.Sprintf("Calibrated to within %.0f%% of five sequential runs. `twemu compare --suite --program` measures its error.", 100*c.misfit)
	if c.warning != "" {
		checked = "Warning: " + c.warning + "."
	}
	text = checkedLines.ReplaceAllLiteral(text, fmt.Appendf(nil, "checked: %s\ncomputer: %q  # sourced: the machine host\n", strconv.Quote(checked), c.computer))
	text = measuredThen.ReplaceAllLiteral(text, []byte("# assumed: as on another computer"))
	if c.messages != nil && c.messages.threadBarrier > 0 { // the key needs a line of its own
		text = pollLine.ReplaceAll(text, []byte("${0}    thread_barrier: 0ns        #\n"))
	}
	for _, v := range c.values() {
		var ok bool
		if text, ok = conf.Replace(text, v.key, v.text, "# "+v.mark); !ok {
			return nil, fmt.Errorf("the built-in file has no place for %s", v.key)
		}
	}
	return text, nil
}

type value struct{ key, text, mark string }

func (c *calibration) values() []value {
	work := func(seconds float64) string { return fmt.Sprintf("%.0finstr", seconds/c.unit) }
	nanoseconds := func(seconds float64) string { return fmt.Sprintf("%.1fns", seconds*1e9) }
	values := []value{
		{"costs.tree_step", work(c.treeStep), "fitted: to sequential runs"},
		{"costs.mispredict", work(c.mispredict), "fitted: likewise, in a fixed ratio to tree_step"},
		{"tracing.record", nanoseconds(c.record), "measured: a sequential run with a trace, less one without"},
	}
	add := func(section string, steps []step) {
		for _, s := range steps {
			values = append(values, value{section + platform.Ops[s.op].Name, work(c.of(s)),
				fmt.Sprintf("fitted: %.0f instructions and %.0f timers, at the pace of sequential runs", s.instructions, s.timers)})
		}
	}
	add("costs.", commonSteps)
	for protocol, steps := range ownSteps {
		add("protocols."+protocol+".costs.", steps)
	}
	if r := c.report; r.eventSize > 0 {
		values = append(values, value{"event_size", fmt.Sprint(r.eventSize, "B"), "sourced: ROSS prints it"})
	}
	if r := c.report; r.clockSeconds > 0 {
		values = append(values, value{"tracing.second", fmt.Sprintf("%.1fms", 1e3*r.Seconds/r.clockSeconds), "measured: ROSS takes its cycle counter for 1 GHz, unless it is given --clock-rate"})
	}
	if m := c.messages; m != nil {
		values = append(values,
			value{"mpi.late_delivery", strconv.FormatBool(m.lateDelivery), "measured: how many tests it takes to find a message that has arrived"},
			value{"mpi.same_node.event", nanoseconds(m.event), "measured: batches that send events, less those that do not"},
			value{"mpi.same_node.reduction", nanoseconds(m.reduction), "measured: the mean of two counts and a least time"},
			value{"mpi.same_node.poll", nanoseconds(m.poll), "measured: a test of 16 posted receives"})
	}
	if m := c.messages; m != nil && m.threadBarrier > 0 {
		values = append(values, value{"mpi.same_node.thread_barrier", nanoseconds(m.threadBarrier), "measured: before and after those"})
	}
	return values
}
