package modelfile

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBinaryTraceIsKnownByContentsOrExtension(t *testing.T) {
	whole, _ := binary.Append(nil, binary.LittleEndian, struct {
		LPs       [2]uint32
		Times     [3]float32
		ModelData uint32
	}{Times: [3]float32{0, 0.5, 1234}})
	for name, c := range map[string]struct {
		data    []byte
		refusal string
	}{
		"events":     {whole, ""},
		"events.csv": {whole, ""},
		"cut.bin":    {whole[:10], "record at offset 0: the file is truncated"},
		"text.bin":   {[]byte("id,parent,lp,time\n1,,0,1\n"), ""},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, c.data, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := readWorkload(path, func(float64) {}); (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s gives %v, want %q", name, err, c.refusal)
		}
	}
}
