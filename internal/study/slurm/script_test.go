package slurm

import (
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTheShellGetsEachWordUnchanged(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	pieces := rapid.SampledFrom([]string{"'", `"`, "`echo x`", "$(echo x)", "$HOME", `\`, "\n#SBATCH --hold\n", " ", ";", "*", "~", "=", "-", "/", "a", "µ", "#"})
	rapid.Check(t, func(t *rapid.T) {
		command, want := []string{`printf '%s|'`}, ""
		for _, parts := range rapid.SliceOfN(rapid.SliceOfN(pieces, 0, 4), 1, 8).Draw(t, "words") {
			word := strings.Join(parts, "")
			command, want = append(command, Quote(word)), want+word+"|"
		}
		script := string(Array{Tasks: 2, WorkDir: dir, Command: command}.Script())
		if got, err := exec.Command("sh", "-c", script).Output(); err != nil || string(got) != want {
			t.Fatalf("the script\n%s\nprints %q (%v), want %q", script, got, err, want)
		}
	})
}
