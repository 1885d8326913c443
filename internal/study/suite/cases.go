package suite

import "fmt"

// scenario is a workload, and the protocols whose order on it is checked. Each
// takes some tens of milliseconds natively, since short runs repeat best.
type scenario struct {
	name, settings string
	// grain says that its events spin for a stated time, which is easy to predict.
	grain bool
	// alone run on one thread, and together on two and more.
	alone, together []string
}

const (
	sequential = "seq"
	timeWarp   = "tw"
	nulls      = "cmb"
	windows    = "ctw algorithm=successors"
	ceiling    = "ctw algorithm=global"
)

// group is a set of scenarios whose errors are summed up together.
type group struct {
	name      string
	scenarios []scenario
}

var groups = []group{{"built-in workloads", builtIn}, {"own models", own}, {"blind models", blind}}

// blind were written after all tuning of the model had ended. If that begins again, they are blind no more.
var blind = []scenario{
	{"neurons", "workload=neurons", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"web cache", "workload=webcache", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
}

// onProcesses run over MPI. They are shorter, since a message may take a hundred times as long there.
var onProcesses = []scenario{
	{"dense phold", "workload=phold end=25 workload.lps=1024 workload.population=16384 workload.remote=0.25 workload.lookahead=1", false, nil, []string{timeWarp, nulls, ceiling}},
	{"small phold", "workload=phold end=500 workload.lps=64 workload.population=128 workload.remote=0.5 workload.lookahead=0.5", false, nil, []string{timeWarp, nulls, ceiling}},
	{"phold with grain", "workload=phold end=120 workload.lps=128 workload.population=256 workload.lookahead=0.2 workload.grain=1us", true, nil, []string{timeWarp, nulls}},
	{"pcs", "workload=pcs end=1600 workload.width=32 workload.height=32 workload.grain=0 workload.handoff_delay=2", false, nil, []string{timeWarp, ceiling}},
	{"torus", "workload=torus end=4000 workload.size=18 workload.service_random=2", false, nil, []string{timeWarp, nulls}},
	{"fat tree", "workload=fattree", false, nil, []string{timeWarp, ceiling}},
}

var own = []scenario{
	{"epidemic", "workload=epidemic", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"roads", "workload=roads", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"logic", "workload=logic", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"fat tree", "workload=fattree", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"market", "workload=market", false, []string{sequential}, []string{timeWarp, nulls, ceiling}},
}

var builtIn = []scenario{
	{"phold, small", "workload=phold end=2500 workload.lps=64 workload.population=128 workload.remote=0.5 workload.lookahead=0.5", false,
		[]string{sequential, timeWarp}, []string{timeWarp, nulls, ceiling}},
	{"phold, many events", "workload=phold end=14 workload.lps=8192 workload.population=65536 workload.remote=0.2 workload.lookahead=1", false,
		[]string{sequential}, []string{timeWarp, nulls}},
	{"phold, large state", "workload=phold end=80 workload.lps=1024 workload.population=2048 workload.topology=torus workload.state=4KiB", false,
		[]string{sequential, timeWarp}, []string{timeWarp, "tw saving=incremental"}},
	{"phold, many LPs", "workload=phold end=5 workload.lps=30000 workload.population=30000 workload.state=512B", false,
		[]string{sequential}, []string{timeWarp, "tw saving=incremental"}},
	{"phold, much rollback", "workload=phold end=3000 workload.lps=8 workload.population=24 workload.topology=full", false,
		[]string{sequential}, []string{timeWarp, "tw cancellation=lazy"}},
	{"phold, 1us grain", "workload=phold end=250 workload.lps=128 workload.population=256 workload.lookahead=0.2 workload.grain=1us", true,
		[]string{sequential}, []string{timeWarp, nulls, windows}},
	{"pcs", "workload=pcs end=2400 workload.width=32 workload.height=32 workload.grain=0 workload.handoff_delay=2", false,
		[]string{sequential}, []string{timeWarp, nulls, ceiling}},
	{"mobile", "workload=mobile end=2000 workload.cells=36 workload.grain=0 workload.handoff_delay=1", false,
		[]string{sequential}, []string{"tw saving=incremental", nulls}},
	{"mobile, unequal grain", "workload=mobile end=600 workload.grain=300ns,400ns,8us", true,
		[]string{sequential}, []string{timeWarp, "tw scheduler=wgs window=0.5"}},
	{"flow", "workload=flow end=100000 workload.tokens=4 workload.variance=25", false,
		[]string{sequential}, []string{timeWarp, "cmb nulls=receiver", windows}},
	{"torus", "workload=torus end=9000 workload.size=18 workload.service_random=2", false,
		[]string{sequential, windows}, []string{timeWarp, nulls, windows}},
	{"torus, small", "workload=torus end=60000 workload.size=5 workload.service_random=2", false,
		[]string{sequential}, []string{timeWarp, nulls, windows}},
	{"torus, 2us grain", "workload=torus end=2500 workload.size=10 workload.lazy=4 workload.grain=2us", true,
		[]string{sequential}, []string{timeWarp, windows}},
	{"multistage", "workload=multistage end=4000 workload.stages=5", false,
		[]string{sequential}, []string{timeWarp, nulls, windows}},
}

// threadCounts returns 2, 4, 8 and so on, up to the number of cores.
func threadCounts(cores int) (counts []int) {
	const most = 16
	for n := 2; n <= min(cores, most); n *= 2 {
		counts = append(counts, n)
	}
	return counts
}

func allCases(cores int) (all []*Case) {
	for _, g := range groups {
		for _, s := range g.scenarios {
			all = append(all, s.cases(g.name, cores)...)
		}
	}
	return all
}

// casesOver returns the cases for two processes, as a group of the given name.
func casesOver(transport string) (all []*Case) {
	for _, s := range onProcesses {
		s.name += ", " + transport
		all = append(all, s.cases(transport, 2)...)
	}
	return all
}

func (s scenario) cases(group string, cores int) (all []*Case) {
	add := func(protocols []string, procs int) {
		for _, protocol := range protocols {
			all = append(all, &Case{
				Name: fmt.Sprintf("%s: %s on %d", s.name, protocol, procs), Group: group, Scenario: s.name,
				Protocol: protocol, Procs: procs, Grain: s.grain, settings: s.settings,
			})
		}
	}
	add(s.alone, 1)
	for _, procs := range threadCounts(cores) {
		add(s.together, procs)
	}
	return all
}
