package hostcache

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// readQuota returns the tightest CPU quota of this process's control group and of the
// groups above it, in CPUs. Where there is none, or none can be read, it is infinite.
func readQuota(root fs.FS) float64 {
	least := math.Inf(1)
	for line := range strings.Lines(readText(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), ":", 3) // hierarchy, controllers, group
		if len(fields) < 3 || fields[1] != "" && !listsCPU(fields[1]) {
			continue
		}
		unified := fields[1] == ""
		for _, m := range cgroupMounts(root, unified) {
			for _, dir := range m.folders(fields[2]) {
				least = min(least, groupQuota(root, dir, unified))
			}
		}
	}
	return least
}

func listsCPU(names string) bool { return slices.Contains(strings.Split(names, ","), "cpu") }

// mount shows the control group top, and all below it, in the folder dir.
type mount struct{ top, dir string }

// cgroupMounts returns the mounts of cgroup v2 if unified is set, and otherwise of v1's CPU controller.
func cgroupMounts(root fs.FS, unified bool) (mounts []mount) {
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace
	for line := range strings.Lines(readText(root, "proc/self/mountinfo")) {
		before, after, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " - ")
		place, system := strings.Split(before, " "), strings.Split(after, " ") // type, source, options
		if len(place) < 5 || len(system) < 3 {
			continue
		}
		if unified && system[0] == "cgroup2" || !unified && system[0] == "cgroup" && listsCPU(system[2]) {
			mounts = append(mounts, mount{unescape(place[3]), unescape(place[4])})
		}
	}
	return mounts
}

// folders returns those of a group and of the groups above it, as far as the mount shows them.
func (m mount) folders(group string) []string {
	below, inside := strings.CutPrefix(group+"/", strings.TrimSuffix(m.top, "/")+"/")
	names := strings.FieldsFunc(below, func(r rune) bool { return r == '/' })
	if !inside || slices.Contains(names, "..") {
		return nil
	}
	dirs := []string{path.Join(".", m.dir)}
	for i, name := range names {
		dirs = append(dirs, path.Join(dirs[i], name))
	}
	return dirs
}

func groupQuota(root fs.FS, dir string, unified bool) float64 {
	var allowed, period string // in microseconds; "max" and -1 mean no limit
	if unified {
		allowed, period, _ = strings.Cut(readText(root, path.Join(dir, "cpu.max")), " ")
	} else {
		allowed, period = readText(root, path.Join(dir, "cpu.cfs_quota_us")), readText(root, path.Join(dir, "cpu.cfs_period_us"))
	}
	a, _ := strconv.ParseInt(strings.TrimSpace(allowed), 10, 64)
	p, _ := strconv.ParseInt(strings.TrimSpace(period), 10, 64)
	if a <= 0 || p <= 0 {
		return math.Inf(1)
	}
	return float64(a) / float64(p)
}

// readText returns nothing for a file that is missing, as all of these are outside Linux.
func readText(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return string(text)
}
