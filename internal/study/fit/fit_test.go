package fit

import (
	"strings"
	"testing"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
)

// Writing a machine's own values back changes nothing only if they are in range
// and carry the fit's mark.
func TestBuiltInMachinesAreWhatTheirFitsWrite(t *testing.T) {
	for _, name := range configs.Names(Files) {
		p, err := Open(t.Context(), experiment.NewCatalog(), name)
		if err != nil {
			t.Fatal(err)
		}
		text, err := p.rewrite(p.values(p.start()))
		if err != nil || string(text) != string(p.text) {
			t.Errorf("%s: error %v, and the file became\n%s", name, err, text)
		}
		if marks, keys := strings.Count(string(text), "# fitted: to "+p.To), len(p.parameters); marks < keys || keys > 8 {
			t.Errorf("%s: %d marks for %d parameters", name, marks, keys)
		}
	}
}

func TestReplace(t *testing.T) {
	for _, c := range []struct{ text, key, want string }{
		{"a: 1    # old\n\nb: 2\n", "a", "a: 7    # new\n\nb: 2\n"},
		{"A:\r\n  - é: \"1\"\r\n", "a[0].é", "A:\r\n  - é: 7 # new\r\n"},
		{"# kept\na: {b: 1, c: 2}\n", "a.b", "# kept\na:\n  b: 7 # new\n  c: 2\n"},
		{"a: 1 # kept\n", "b.c", "a: 1 # kept\nb:\n  c: 7 # new\n"},
	} {
		if got, err := replace([]byte(c.text), c.key, "7", "# new"); err != nil || string(got) != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.text, got, err, c.want)
		}
	}
}
