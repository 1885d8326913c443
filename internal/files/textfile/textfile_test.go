package textfile

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

func TestEveryEncodingAndLineEnd(t *testing.T) {
	const western = "# Größe “réglée”\ngrain:\t30µs\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		want := western
		if e != charmap.Windows1252 {
			want = "# 一時間 𝛍\n" + western
		}
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode("a", data); err != nil || string(got) != want {
				t.Errorf("%v with %q: got %q, %v", e, end, got, err)
			}
		}
	}
}

func TestAnyCodePageInAComment(t *testing.T) {
	if got, err := Decode("a", []byte("a: 1 # \xe2\xf0\xe5\xec\xff\nb: 2")); err != nil || !bytes.HasSuffix(got, []byte("\nb: 2")) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	dir := t.TempDir()
	refused := func(path, want string) {
		t.Helper()
		if _, err := Read(path, 40); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
	refused(dir, "is a directory")
	refused("", "name is empty")
	path := filepath.Join(dir, "f")
	refused(path, "f: no such file")
	for content, want := range map[string]string{
		"":                                 "f: is empty",
		"\ufeff \r\n":                      "f: is empty",
		"a: 1\n\x00\x01\x02\x00":           "f:2: has the control character 0x00",
		"PK\x03\x04":                       "zip archive",
		"\xff\xfe\x00\x00a\x00\x00\x00":    "UTF-32",
		"\xff\xfea\x00b":                   "middle of a character",
		"# ok\nname: \xe2\xf0\xe5\xec\xff": "f:2: is in a legacy code page",
		strings.Repeat("a", 41):            "limit of 40B",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		refused(path, want)
	}
}

func TestFileWithinTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, []byte("a: 1"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, limit := range []units.Bytes{4, math.MaxInt64} {
		if got, err := Read(path, limit); err != nil || string(got) != "a: 1" {
			t.Errorf("limit %v: got %q, %v", limit, got, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a: 30\xb5s\r\n", "\xff\xfea\x00\x35\xd8", "\x00a\x00:"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode("a", data)
		if err != nil && !input.IsBad(err) || !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") {
			t.Fatalf("got %q, %v", text, err)
		}
	})
}
