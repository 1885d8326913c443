package csvfile

import (
	"cmp"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/files/input"
)

// read returns the rows of a table of names and numbers as "name=number name=number".
func read(text string) (string, error) {
	table, err := Open("t.csv", []byte(text), "name", "x")
	if err != nil {
		return "", err
	}
	name, x := table.Column("name"), table.Column("x")
	var rows []string
	for table.Next() {
		rows = append(rows, name.Text()+"="+x.Decimal())
	}
	return strings.Join(rows, " "), cmp.Or(table.Err(), x.CheckDecimals())
}

func TestSpellingsOfOneTable(t *testing.T) {
	for _, text := range []string{
		"name,x\na,1.125\nb,0.5",
		"x,note,name\n1.125,\"one,\ntwo\",a\n0.5,,b\n",
		"name;x\na;1,125\nb;0,5\n",
		"name\tx\na\t1,125\nb\t0,5\n",
		"name,x\na,\"1,125\"\nb,\"0,5\"\n",
		"sep=:\nname:x\na:1.125\nb:0.5\n",
		"My \"best\" run; of 3, or so\n\n;;\n Name ; X (s) ;\n\n a\u00a0; 1.125 ;\n;;\n# a remark\nb;0.5;\n",
		"# name|x\na|1.125\n# name|x\nb|0.5\n",
		"name,x,note\n-,µs,kg\na,1.125\nname,x,note\n,[us],\nb,0.5\n",
		"```\nname,x\n,-\na,1.125\nb,0.5\n```\n",
		"name,x,note\na,1.125\nb, \"0.5\",\n",
	} {
		if got, err := read(text); err != nil || got != "a=1.125 b=0.5" {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestSemicolonsMeanDecimalCommas(t *testing.T) {
	if got, err := read("name;x\na;1,125\nb;2\n"); err != nil || got != "a=1.125 b=2" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusalsNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"a,1\nb,2\n":                       "t.csv: has no header",
		"title\nname,y\na,1\n":             "t.csv:2: the header has no column x",
		"name,x,X\na,1,2\n":                "t.csv:1: two columns are called x",
		"name,x (ms)\n,us\na,1\n":          `t.csv:2: this row of units gives x in "us", but above it is in "ms"`,
		"name,x\na,1,5\n":                  "t.csv:2: this row has 3 cells",
		"name,x\n\"a\nb\",1\nc":            "t.csv:4: the file is truncated",
		"title\nname,x\na,1\n\"b,2\nc,3\n": "t.csv:4: a quotation mark",
		"name,x\na,2\nb,\"1,125\"\n":       `t.csv:3: x: "1,125" is ambiguous`,
		"name;x\na;0,5\nb;1.000\n":         `t.csv:3: x: "1.000" is ambiguous`,
		"name;x\na;0.5\nb;1,000\n":         `t.csv:3: x: "1,000" is ambiguous`,
		"name;x\na;500\nb;1.000\n":         `t.csv:3: x: "1.000" is ambiguous`,
	} {
		if _, err := read(text); !input.IsBad(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
