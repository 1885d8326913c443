package hostcache

import (
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// tree writes files, given as names and contents in turn, into a new folder.
func tree(t *testing.T, files ...string) string {
	root := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(root, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[i+1]+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

const (
	groups, mounts = "proc/self/cgroup", "proc/self/mountinfo"

	v2 = "25 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 25 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
	v1 = "31 25 0:27 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n32 25 0:28 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n33 25 0:29 / /cg/unified rw - cgroup2 cgroup2 rw"
)

func TestTheTightestQuotaIsFound(t *testing.T) {
	none := math.Inf(1)
	for name, c := range map[string]struct {
		want  float64
		files []string
	}{
		"not Linux":       {none, nil},
		"v2, no limit":    {none, []string{groups, "0::/a", mounts, v2, "cg/a/cpu.max", "max 100000"}},
		"v2, a container": {1, []string{groups, "0::/", mounts, v2, "cg/cpu.max", "100000 100000"}},
		"v2, on a parent": {1.5, []string{groups, "0::/a/b:c/d", mounts, v2, "cg/a/cpu.max", "400000 100000", "cg/a/b:c/cpu.max", "75000 50000", "cg/a/b:c/d/cpu.max", "200000 100000"}},
		"v2, a sibling's": {none, []string{groups, "0::/a", mounts, v2, "cg/ab/cpu.max", "100000 100000", "cg/a/b/cpu.max", "100000 100000"}},
		"v2, moved out":   {none, []string{groups, "0::/../a", mounts, v2, "cg/cpu.max", "100000 100000", "a/cpu.max", "100000 100000"}},
		"v2, escaped":     {2, []string{groups, "0::/a b/c", mounts, `30 25 0:26 /a\040b /c\040g rw - cgroup2  rw`, "c g/c/cpu.max", "200000 100000"}},
		"v1, on a parent": {0.5, []string{groups, "3:cpuset:/x\n2:cpu,cpuacct:/a/b\n0::/", mounts, v1,
			"cg/cpu,cpuacct/a/cpu.cfs_quota_us", "50000", "cg/cpu,cpuacct/a/cpu.cfs_period_us", "100000",
			"cg/cpu,cpuacct/a/b/cpu.cfs_quota_us", "-1", "cg/cpu,cpuacct/a/b/cpu.cfs_period_us", "100000"}},
		"v1, the group of another controller": {none, []string{groups, "3:cpuset:/x\n2:cpu,cpuacct:/", mounts, v1,
			"cg/cpu,cpuacct/x/cpu.cfs_quota_us", "50000", "cg/cpu,cpuacct/x/cpu.cfs_period_us", "100000"}},
		"v1, a container that mounts its own group": {3, []string{groups, "2:cpu:/docker/1f", mounts, "32 25 0:28 /docker/1f /cg ro - cgroup cgroup rw,cpu",
			"cg/cpu.cfs_quota_us", "300000", "cg/cpu.cfs_period_us", "100000"}},
		"v1, a mount of another group": {none, []string{groups, "2:cpu:/docker/1f2", mounts, "32 25 0:28 /docker/1f /cg ro - cgroup cgroup rw,cpu",
			"cg/cpu.cfs_quota_us", "300000", "cg/cpu.cfs_period_us", "100000"}},
		"damaged": {none, []string{groups, "?\n0::/a", mounts, "1 - cgroup2\n" + v2, "cg/cpu.max", "100000 0", "cg/a/cpu.max", "100000"}},
	} {
		if got := readQuota(os.DirFS(tree(t, c.files...))); got != c.want {
			t.Errorf("%s: the quota is %v, want %v", name, got, c.want)
		}
	}
}

func TestOnlyWholeCoresCount(t *testing.T) {
	if runtime.NumCPU() < 2 {
		t.Skip("a quota shows only with two cores")
	}
	usual := quota
	defer func() { quota = usual }()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for _, c := range []struct {
		allowed        string
		cores, workers int
		described      string
		throttled      bool
	}{
		{"max", 2, 2, "2 cores", false},
		{"900000", 2, 2, "2 cores", false},
		{"150", 1, 2, "1 core (the CPU quota is 1.5)", false},
		{"100", 1, 1, "1 core (the CPU quota is 1)", false},
		{"25", 1, 1, "1 core (the CPU quota is 0.25)", true},
	} {
		SimulateQuota(os.DirFS(tree(t, groups, "0::/", mounts, v2, "cg/cpu.max", c.allowed+" 100")))
		if Cores() != c.cores || Workers() != c.workers || DescribeCores() != c.described || strings.Contains(Throttling(), "quota") != c.throttled {
			t.Errorf("%s in 100 gives %d cores, %d workers, %q and %q", c.allowed, Cores(), Workers(), DescribeCores(), Throttling())
		}
	}
}
