// Package compatibility_test holds twemu to the two promises of its release: a program or
// script that was written against it keeps working, and what it stored opens whole.
//
// testdata/files has files that the release wrote or read. Each section of testdata/*.txtar
// is a command that runs among them, with the facts of the release's output. Predicted
// times are not among the facts, since a better model may change them. The script
// "record" writes both from the release itself; never edit them to make a test pass.
package compatibility_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/twemu/twemu/cli"
)

var release = flag.String("release", "", "record the facts anew from the released programs in this `folder`")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"twemu": func() { cli.Main() }, "program": program})
}

// workspace is a copy of testdata/files.
type workspace string

func newWorkspace(t *testing.T) workspace {
	t.Helper()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/files")))
	return workspace(dir)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (w workspace) path(name string) string { return filepath.Join(string(w), name) }

func (w workspace) read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(w.path(name))
	check(t, err)
	return string(text)
}

// run takes words separated by spaces.
func (w workspace) run(t *testing.T, command string) (stdout, stderr string, status int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	words := strings.Fields(command)
	c := exec.CommandContext(ctx, filepath.Join(*release, words[0]), words[1:]...)
	var out, errs strings.Builder
	c.Dir, c.Stdout, c.Stderr = string(w), &out, &errs
	c.Env = append(c.Environ(), "TWEMU_CACHE="+w.path("cache"))
	if err := c.Run(); c.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errs.String(), c.ProcessState.ExitCode()
}

// observe runs "COMMAND", or "COMMAND => FILE" for the facts of a file that it writes.
func (w workspace) observe(t *testing.T, title string) (facts []string, stderr string) {
	t.Helper()
	command, file, written := strings.Cut(title, " => ")
	output, stderr, status := w.run(t, command)
	if status == 0 && written {
		output = w.read(t, file)
	}
	if status == 0 {
		facts = factsOf(t, title, output)
	}
	slices.Sort(facts)
	return append([]string{fmt.Sprint("exit status ", status)}, slices.Compact(facts)...), stderr
}

func TestWhatTheReleasePrintedStillHolds(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no commands: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			check(t, err)
			w := newWorkspace(t)
			if *release != "" {
				w.record(t, archive)
				check(t, os.WriteFile(path, txtar.Format(archive), 0o600))
			}
			for _, section := range archive.Files {
				facts, stderr := w.observe(t, section.Name)
				released := strings.Split(strings.TrimSpace(string(section.Data)), "\n")
				if facts[0] != released[0] {
					t.Errorf("%s: %s, where the release gave %q\n%s", section.Name, facts[0], released[0], stderr)
				} else if lost := lostFacts(released, facts); lost != "" {
					t.Errorf("%s: no longer as in the release:\n%s", section.Name, lost)
				}
			}
		})
	}
}

// record lists a field or column that many commands have under the first of them only.
func (w workspace) record(t *testing.T, archive *txtar.Archive) {
	listed := map[string]bool{}
	for i := range archive.Files {
		section := &archive.Files[i]
		facts, _ := w.observe(t, section.Name)
		command := strings.Join(strings.Fields(section.Name)[:2], " ")
		section.Data = nil
		for _, fact := range facts {
			if isName := strings.HasPrefix(fact, "field ") || strings.HasPrefix(fact, "column "); !isName || !listed[command+fact] {
				section.Data, listed[command+fact] = fmt.Appendln(section.Data, fact), true
			}
		}
	}
}

// lostFacts lists the released facts that are not among today's, each with the value that replaced it.
func lostFacts(released, today []string) (lost string) {
	for _, fact := range released {
		if slices.Contains(today, fact) {
			continue
		}
		lost += "  " + fact
		name, _, _ := strings.Cut(fact, " = ")
		if i := slices.IndexFunc(today, func(f string) bool { return strings.HasPrefix(f, name+" = ") }); i >= 0 {
			lost += ", but now " + today[i]
		}
		lost += "\n"
	}
	return lost
}
