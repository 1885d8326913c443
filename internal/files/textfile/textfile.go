// Package textfile reads text as people's editors and spreadsheets save it,
// and hands it on as UTF-8 with LF line ends. All its errors are bad input.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

// Read returns the decoded text of a file or pipe of at most limit bytes.
func Read(path string, limit units.Bytes) ([]byte, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// ReadBytes is Read without the decoding, for a file that may not be text.
func ReadBytes(path string, limit units.Bytes) ([]byte, error) {
	if path == "" {
		return nil, input.Errorf("the file name is empty")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close() //nolint:errcheck // It was only read.
	info, err := file.Stat()
	if err != nil {
		return nil, unreadable(path, err)
	}
	if info.IsDir() {
		return nil, bad(path, 0, "is a directory; name a file in it")
	}
	// A pipe has no size in advance, so the limit is checked on both sides of reading.
	var data bytes.Buffer
	if info.Size() <= int64(limit) {
		data.Grow(int(info.Size()) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(file, max(int64(limit), int64(limit)+1))); err != nil {
			return nil, unreadable(path, err)
		}
	}
	if max(info.Size(), int64(data.Len())) > int64(limit) {
		return nil, bad(path, 0, "is larger than the limit of %v for such a file; check that it is the right one", limit)
	}
	return data.Bytes(), nil
}

// Decode converts the contents of the file called name. It takes UTF-8 and
// UTF-16, with or without a byte-order mark, Western text in Windows-1252, and
// any line ends. The result may share memory with data, which is not changed.
func Decode(name string, data []byte) ([]byte, error) {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return nil, bad(name, 0, "is %s", format.problem)
		}
	}
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return nil, bad(name, 0, "is binary, or UTF-16 text that ends in the middle of a character; save it again as UTF-8")
		}
		data = fromUTF16(data, order)
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the end-of-file mark of DOS tools
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	for i, c := range data {
		if c < ' ' && c != '\n' && c != '\t' {
			line := 1 + bytes.Count(data[:i], []byte("\n"))
			return nil, bad(name, line, "has the control character 0x%02X, so it is binary or damaged; a text file is needed", c)
		}
	}
	data, err := fromCodePage(name, data)
	if err == nil && len(bytes.TrimSpace(data)) == 0 {
		return nil, bad(name, 0, "is empty")
	}
	return data, err
}

// otherFormats are the files most often given by mistake, by their first bytes.
var otherFormats = []struct{ magic, problem string }{
	{"PK\x03\x04", "a zip archive or an office document; unpack it, or save it as CSV or plain text"},
	{"\xd0\xcf\x11\xe0", "an office document; save it as CSV or plain text"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
	{`{\rtf`, "rich text; save it as plain text"},
	{"\xff\xfe\x00\x00", "in UTF-32; save it as UTF-8"},
	{"\x00\x00\xfe\xff", "in UTF-32; save it as UTF-8"},
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return bad(path, 0, "no such file; %s", input.NoFileRemedy(path))
	}
	return bad(path, 0, "cannot be read: %s", input.Reason(err))
}

func bad(name string, line int, format string, args ...any) error {
	return &input.Error{File: name, Line: line, Problem: fmt.Sprintf(format, args...)}
}
