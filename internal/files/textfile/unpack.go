package textfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"

	"github.com/twemu/twemu/units"
)

// ReadUnpacked is Read for a file that may be compressed with gzip or bzip2. The limit holds for its text too.
func ReadUnpacked(path string, limit units.Bytes) ([]byte, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	var unpacked io.Reader
	switch packed := bytes.NewReader(data); {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		unpacked, err = gzip.NewReader(packed)
	case bytes.HasPrefix(data, []byte("BZh")):
		unpacked = bzip2.NewReader(packed)
	default:
		return Decode(path, data)
	}
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacked, int64(limit)+1))
	}
	if err != nil {
		return nil, bad(path, 0, "cannot be unpacked: %v; copy it again", err)
	}
	if int64(len(data)) > int64(limit) {
		return nil, bad(path, 0, "unpacks to more than the limit of %v for such a file; check that it is the right one", limit)
	}
	return Decode(path, data)
}
