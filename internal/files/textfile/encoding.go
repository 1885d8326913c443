package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// utf16Order returns the byte order of UTF-16 text, and nil for other data.
// Without a mark, the zero halves of ASCII characters give it away.
func utf16Order(data []byte) binary.ByteOrder {
	sample := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, c := range sample {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostlyAt := func(side int) bool { return zeros[side] > 4*zeros[1-side] && zeros[side] >= len(sample)/8 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostlyAt(0):
		return binary.BigEndian
	case mostlyAt(1):
		return binary.LittleEndian
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	text := make([]byte, 0, len(data)/2)
	for ; len(data) > 0; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r != utf8.RuneError {
				data = data[2:]
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return text
}

// fromCodePage reads the bytes that are not UTF-8 as Windows-1252. Western
// text has them singly or in pairs: a µ, an accent. A longer run is a word in
// another script, which that guess would garble, so only a comment may have one.
func fromCodePage(name string, data []byte) ([]byte, error) {
	if utf8.Valid(data) {
		return data, nil
	}
	text := make([]byte, 0, len(data))
	line, run, comment := 1, 0, false
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		switch {
		case r == utf8.RuneError && size == 1:
			if r = charmap.Windows1252.DecodeByte(data[0]); r != '\u00a0' {
				run++
			}
		case r == '\n':
			line, run, comment = line+1, 0, false
		case r < utf8.RuneSelf:
			run, comment = 0, comment || r == '#'
		}
		if run > 2 && !comment {
			return nil, bad(name, line, "is in a legacy code page that cannot be told from its bytes; save it as UTF-8")
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text, nil
}
