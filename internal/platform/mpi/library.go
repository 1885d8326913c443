//go:build mpi

package mpi

/*
#cgo LDFLAGS: -ldl
#cgo nocallback twemu_mpi_post
#cgo nocallback twemu_mpi_next
#include <stdlib.h>
#include "library.h"
*/
import "C"

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"unsafe"
)

// Built reports whether this program can use MPI.
const Built = true

const ucxLog = "UCX_LOG_FILE"

type library struct {
	rank, size C.int
	version    string
	buffer     *C.char // MPI keeps pointers into parcels, so they lie outside Go's heap
}

// Join starts MPI, once in a process. It ties the goroutine to its thread for good.
func Join() (World, error) {
	runtime.LockOSThread()
	if os.Getenv(ucxLog) == "" {
		_ = os.Setenv(ucxLog, "stderr") // its warnings would otherwise land in the result
	}
	l, version := &library{}, make([]byte, 8192)
	var problem string
	for _, path := range libraries() {
		name := C.CString(path)
		failure := C.twemu_mpi_join(name, ParcelSize, &l.rank, &l.size, (*C.char)(unsafe.Pointer(&version[0])))
		if C.free(unsafe.Pointer(name)); failure == nil {
			lines := strings.FieldsFunc(string(version), func(r rune) bool { return r == '\n' || r == ',' || r == 0 })
			l.version, l.buffer = strings.Join(strings.Fields(append(lines, "MPI")[0]), " "), C.twemu_mpi_buffer()
			return l, nil
		}
		if problem == "" || !strings.HasSuffix(path, ".dylib") {
			problem = C.GoString(failure)
		}
	}
	return nil, fmt.Errorf("the library of MPI cannot be loaded (%s); load your site's module for it, or set %s to its path", problem, LibraryVariable)
}

func (l *library) Rank() int       { return int(l.rank) }
func (l *library) Size() int       { return int(l.size) }
func (l *library) Library() string { return l.version }

func parcelAt(bytes *C.char) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(bytes)), ParcelSize) }

func (l *library) Buffer() []byte { return parcelAt(l.buffer)[:0] }

func (l *library) Post(to int, parcel []byte) {
	l.buffer = C.twemu_mpi_post(l.buffer, C.int(len(parcel)), C.int(to))
}

func (*library) Unfinished() int { return int(C.twemu_mpi_unfinished()) }

func (*library) Next() []byte {
	if bytes := C.twemu_mpi_next(); bytes != nil {
		return parcelAt(bytes)
	}
	return nil
}

func (*library) Leave() { C.twemu_mpi_leave() }

func (*library) Abort(status int) {
	C.twemu_mpi_abort(C.int(status))
	os.Exit(status)
}
