package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	link       = regexp.MustCompile(`\]\(([^)#:]*)(#[^)]*)?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notAnchor  = regexp.MustCompile(`[^a-z0-9_ -]`)
)

func manual(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[filepath.Clean(path)] = string(text)
	}
	return pages
}

// TestTheManualsCommandsRun runs each page's sh blocks in a folder that has only the examples.
func TestTheManualsCommandsRun(t *testing.T) {
	dir := t.TempDir()
	for path, text := range manual(t) {
		var script string
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			for line := range strings.Lines(block[1]) {
				line = strings.Replace(line, "go run ./cmd/twemu", "twemu", 1)
				command, file, redirected := strings.Cut(line, " > ")
				if strings.HasPrefix(command, "twemu ") {
					script += "exec " + strings.TrimSpace(command) + "\n"
				} else if !strings.HasPrefix(command, "go test ") {
					t.Errorf("%s: cannot run %q", path, line)
				}
				if redirected {
					script += "cp stdout " + file
				}
			}
		}
		if err := os.WriteFile(filepath.Join(dir, strings.TrimSuffix(filepath.Base(path), "md")+"txt"), []byte(script), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, testscript.Params{Dir: dir, Deadline: time.Now().Add(3 * time.Minute), Setup: func(env *testscript.Env) error {
		env.Setenv("TWEMU_CACHE", filepath.Join(env.WorkDir, ".cache"))
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS("../examples"))
	}})
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages := manual(t)
	for path, text := range pages {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			_, err := os.Stat(target)
			found := err == nil && match[2] == ""
			for _, title := range heading.FindAllStringSubmatch(pages[target], -1) {
				found = found || match[2] == "#"+strings.ReplaceAll(notAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-")
			}
			if !found {
				t.Errorf("%s links to %s%s", path, match[1], match[2])
			}
		}
	}
}
