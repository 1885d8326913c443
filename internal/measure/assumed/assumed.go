// Package assumed knows which values of a machine file are assumed, and how each could be found.
package assumed

import (
	"regexp"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
)

// Keys returns those whose comment in a machine file begins with "assumed".
func Keys(file []byte) (keys []string) {
	for _, remark := range conf.Remarks(file) {
		if strings.HasPrefix(strings.ToLower(remark.Text), "assumed") {
			keys = append(keys, remark.Key)
		}
	}
	return keys
}

// ways are tried in order.
var ways = []struct {
	keys *regexp.Regexp
	how  string
}{
	{regexp.MustCompile(`^processors$`), "give import --nodes N, or the output of lscpu"},
	{regexp.MustCompile(`^(cores_per_|line$|caches.*(size|ways|shared_by)$|core_kinds.*(name|cores)$)`), "import the file from lstopo FILE.xml"},
	{regexp.MustCompile(`^core_kinds`), "time a sequential run on a core of each kind, with taskset"},
	{regexp.MustCompile(`^transfer\.(same|other)`), "run twemu calibrate there, or import a core-to-core latency matrix"},
	{regexp.MustCompile(`^same_(node|socket|group)`), "run twemu calibrate --mpi there, or import osu_latency with --within-node"},
	{regexp.MustCompile(`^network\.(latency|bandwidth)|^eager_limit|^size_delay`), "import the output of osu_latency between two nodes"},
	{regexp.MustCompile(`^network\.gap`), "import the output of osu_bw between two nodes"},
	{regexp.MustCompile(`^network\.card_gap`), "import the output of osu_mbw_mr on all cores of two nodes"},
	{regexp.MustCompile(`^(network|send_overlap)`), "run twemu calibrate --mpi on two nodes"},
	{regexp.MustCompile(`^topology`), "see your site's documentation"},
	{regexp.MustCompile(`^(clock|cycles_per_instruction|caches|memory|misses_in_flight|write_hidden|remote_memory|transfer|atomic|overlap|prefetch_lead)`), "run twemu calibrate there"},
}

// HowToFind says how to measure a value of a real machine, or to look it up.
func HowToFind(key string) string {
	for _, way := range ways {
		if way.keys.MatchString(key) {
			return way.how
		}
	}
	return "fit it to measurements, with twemu fit"
}
