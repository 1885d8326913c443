package twemu_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The rules of docs/architecture.md. A name stands for a folder and all below it.
func TestImportRules(t *testing.T) {
	const module = "github.com/twemu/twemu/"
	var (
		engines  = []string{"seq", "tw", "cmb", "ctw", "internal/engine/kernel", "internal/engine/safeloop", "internal/engine/gvt"}
		hardware = []string{"internal/platform/emu", "machine", "cache", "nic", "internal/platform/resource"}
		neither  = slices.Concat(engines, hardware)
	)
	rules := []struct{ folders, neverReach []string }{
		{[]string{"sim", "workloads", "internal/engine/eventq"}, neither},
		{[]string{"internal/platform"}, append([]string{"machine", "cache", "nic"}, engines...)},
		{engines, append(hardware, "workloads")},
		{hardware, append(engines, "workloads")},
		{[]string{"internal/platform/emu"}, []string{"machine", "cache", "nic"}},
		{[]string{"cache", "nic"}, []string{"internal/platform/emu", "machine"}},
	}
	within := func(path string, folders ...string) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") })
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}};{{join .Imports " "}};{{join .Deps " "}}`, "./...").Output()
	if err != nil || !strings.Contains(string(listing), module+"tw;") {
		t.Fatalf("cannot list the packages: %v", err)
	}
	for line := range strings.Lines(string(listing)) {
		parts := strings.Split(line, ";")
		for _, reached := range strings.Fields(parts[2]) {
			for _, rule := range rules {
				if within(parts[0], rule.folders...) && within(reached, rule.neverReach...) {
					t.Errorf("%s depends on %s", parts[0], reached)
				}
			}
		}
		for _, imported := range strings.Fields(parts[1]) {
			if within(parts[0], "workloads") && strings.HasPrefix(imported, module) && !within(imported, "sim", "workloads") {
				t.Errorf("%s imports %s, which a user's model could not", parts[0], imported)
			}
		}
	}
}
