package hostcache

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnEntryIsMeasuredOnlyWhenItMustBe(t *testing.T) {
	root := t.TempDir()
	t.Setenv(Variable, root)
	measured, warnings := 0, 0
	get := func(want int) {
		t.Helper()
		clear(known) // as in a new process
		data, err := Get("entry", func(data []byte) bool { return string(data) == "good" },
			func() ([]byte, error) { measured++; return []byte("good"), nil }, func(string) { warnings++ })
		if err != nil || string(data) != "good" || measured != want {
			t.Fatalf("got %q and %v after %d measurements, want %d", data, err, measured, want)
		}
	}
	get(1)
	get(1)
	if err := os.WriteFile(Path("entry"), []byte("damaged"), 0o600); err != nil {
		t.Fatal(err)
	}
	get(2)

	usualProgram, usualComputer := Program, Computer
	defer func() { Program, Computer = usualProgram, usualComputer }()
	before := OfProgram("entry")
	Program = func() string { return "rebuilt" }
	if get(2); OfProgram("entry") == before {
		t.Error("a rebuilt program has the entries of the one before")
	}
	Computer = func() string { return "another" }
	get(3)

	t.Setenv(Variable, filepath.Join(Path("entry"), "under a file"))
	if get(4); warnings != 1 || !strings.HasPrefix(Path("entry"), root) {
		t.Errorf("%d warnings about a cache that cannot be written", warnings)
	}
}
