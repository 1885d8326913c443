package hostcache

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"sync"

	"github.com/twemu/twemu/internal/report/display"
)

// quota is how many CPUs' worth of time this process may use. It is read once, so
// that all parts of a command agree.
var quota = sync.OnceValue(func() float64 { return readQuota(os.DirFS("/")) })

// SimulateQuota takes the CPU quota from the proc and cgroup files under root. It is
// for tests, which must call it before anything counts the cores.
func SimulateQuota(root fs.FS) {
	quota = sync.OnceValue(func() float64 { return readQuota(root) })
}

// visible counts the CPUs in the affinity mask, as far as GOMAXPROCS allows. Go's own
// regard for a quota will not do: it rounds up, to 2 at least, and ignores parent groups.
func visible() float64 { return float64(min(runtime.NumCPU(), runtime.GOMAXPROCS(0))) }

// Cores returns how many threads can run here at once at full speed, and at least 1.
func Cores() int { return int(max(min(visible(), quota()), 1)) }

// Workers returns how many threads it takes to use all the CPU time that there is.
// It is for work that is not timed, and exceeds Cores under a quota such as 1.5.
func Workers() int { return int(math.Ceil(min(visible(), quota()))) }

// DescribeCores returns the number of cores in words, with the quota if that sets it.
func DescribeCores() string {
	text := display.Plural(Cores(), "core")
	if quota() < float64(runtime.NumCPU()) && quota() < float64(Cores()+1) {
		text += fmt.Sprintf(" (the CPU quota is %.3g)", quota())
	}
	return text
}

// Throttling explains that not even one thread runs at full speed, or is empty if one does.
func Throttling() string {
	if quota() >= 1 {
		return ""
	}
	return fmt.Sprintf("the CPU quota here is %.3g of a core, so the system pauses even a single thread, and native times are too long; raise the quota to 1 or more", quota())
}
