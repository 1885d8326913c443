package platform

import (
	"runtime"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/twemu/twemu/units"
)

var hugePages struct {
	sync.Mutex
	advised units.Bytes
}

// PreferHugePages asks that about so much of the heap to come lie on huge pages. An emulator hops between the
// data of many processors, and on small pages it waits for the translation of addresses as well as for the data.
func PreferHugePages(size units.Bytes) {
	const chunk = 8 * units.MiB // the runtime clears the whole of one that overlaps memory once used
	hugePages.Lock()
	defer hugePages.Unlock()
	if size < 2*hugePages.advised {
		return
	}
	// The advice outlives the chunks, which are never touched. Where it is refused, only speed is lost.
	chunks := make([][]byte, size/chunk)
	for i := range chunks {
		chunks[i] = make([]byte, chunk)
		_ = unix.Madvise(chunks[i], unix.MADV_HUGEPAGE)
	}
	runtime.KeepAlive(chunks)
	runtime.GC()
	hugePages.advised = size
}
