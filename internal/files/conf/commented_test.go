package conf

import "testing"

func TestRewritingKeepsAVersionLine(t *testing.T) {
	got, ok := Replace([]byte("%YAML 1.2\n---\nclock: 1GHz\n"), "clock", "2GHz", "# fitted")
	if want := "%YAML 1.2\n---\nclock: 2GHz # fitted\n"; string(got) != want {
		t.Errorf("got %q, %v, want %q", got, ok, want)
	}
}

func TestReplace(t *testing.T) {
	for _, c := range []struct{ text, key, want string }{
		{"a: 1    # old\n\nb: 2\n", "a", "a: 7    # new\n\nb: 2\n"},
		{"A:\r\n  - é: \"1\"\r\n", "a[0].é", "A:\r\n  - é: 7 # new\r\n"},
		{"# kept\na: {b: 1, c: 2}\n", "a.b", "# kept\na:\n  b: 7 # new\n  c: 2\n"},
		{"a: 1 # kept\n", "b.c", "a: 1 # kept\nb:\n  c: 7 # new\n"},
	} {
		if got, ok := Replace([]byte(c.text), c.key, "7", "# new"); !ok || string(got) != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.text, got, ok, c.want)
		}
	}
}
