//go:build mpi

// The few calls of MPI that twemu makes, on a library that is loaded at run time. Handles are
// integers in MPICH's binary interface and pointers in Open MPI's; both travel in a register.

#include "library.h"

#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uintptr_t handle;
typedef struct { uint64_t words[8]; } status; // larger than either's
typedef struct { handle request; char *bytes; } slot;

static handle world, byte_type;
static int any_source;
static int (*isend)(const void *, int, handle, int, int, handle, handle *);
static int (*irecv)(void *, int, handle, int, int, handle, handle *);
static int (*test)(handle *, int *, status *);
static int (*cancel)(handle *);
static int (*finalize)(void);
static int (*abort_all)(handle, int);

// Receives are posted ahead, and are matched in that order.
enum { RECEIVES = 8, TAG = 7 };
static slot receives[RECEIVES];
static int oldest, lent;

// Sends that may not have ended, oldest first; and buffers that are free.
static slot *sends;
static char **spare;
static int sending, spares, room;
static int parcel_size;

static void post_receive(slot *s) { irecv(s->bytes, parcel_size, byte_type, any_source, TAG, world, &s->request); }

const char *twemu_mpi_join(const char *path, int size_of_parcel, int *rank, int *size, char *version) {
	// A library may install handlers of faults. Go needs its own, to turn a nil pointer into a panic.
	static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGHUP};
	enum { FAULTS = sizeof faults / sizeof *faults };
	struct sigaction kept[FAULTS];
	for (int i = 0; i < FAULTS; i++) sigaction(faults[i], NULL, &kept[i]);

	void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
	if (!library) return dlerror();
	int (*init)(int *, char ***, int, int *) = dlsym(library, "MPI_Init_thread");
	int (*comm_rank)(handle, int *) = dlsym(library, "MPI_Comm_rank");
	int (*comm_size)(handle, int *) = dlsym(library, "MPI_Comm_size");
	int (*get_version)(char *, int *) = dlsym(library, "MPI_Get_library_version");
	isend = dlsym(library, "MPI_Isend");
	irecv = dlsym(library, "MPI_Irecv");
	test = dlsym(library, "MPI_Test");
	cancel = dlsym(library, "MPI_Cancel");
	finalize = dlsym(library, "MPI_Finalize");
	abort_all = dlsym(library, "MPI_Abort");
	if (!(init && comm_rank && comm_size && get_version && isend && irecv && test && cancel && finalize && abort_all)) return "it is no library of MPI 3 or later";
	if ((world = (handle)dlsym(library, "ompi_mpi_comm_world"))) {
		byte_type = (handle)dlsym(library, "ompi_mpi_byte");
		any_source = -1;
	} else {
		world = 0x44000000;
		byte_type = 0x4c00010d;
		any_source = -2;
	}
	enum { FUNNELED = 1 };
	int provided, length;
	init(NULL, NULL, FUNNELED, &provided);
	for (int i = 0; i < FAULTS; i++) sigaction(faults[i], &kept[i], NULL);
	comm_rank(world, rank);
	comm_size(world, size);
	get_version(version, &length);
	parcel_size = size_of_parcel;
	for (int i = 0; i < RECEIVES; i++) {
		receives[i].bytes = malloc(parcel_size);
		post_receive(&receives[i]);
	}
	return NULL;
}

// reclaim frees the buffers of sends that have ended. It stops at the first few that have not.
static void reclaim(void) {
	int kept = 0, i = 0, done;
	status ignored;
	for (; i < sending && kept < 4; i++) {
		test(&sends[i].request, &done, &ignored);
		if (done) spare[spares++] = sends[i].bytes;
		else sends[kept++] = sends[i];
	}
	memmove(sends + kept, sends + i, (sending - i) * sizeof *sends);
	sending -= i - kept;
}

char *twemu_mpi_buffer(void) {
	if (spares == 0) reclaim();
	if (spares > 0) return spare[--spares];
	room++;
	sends = realloc(sends, room * sizeof *sends);
	spare = realloc(spare, room * sizeof *spare);
	return malloc(parcel_size);
}

char *twemu_mpi_post(char *bytes, int length, int to) {
	slot *s = &sends[sending++];
	*s = (slot){0, bytes};
	isend(bytes, length, byte_type, to, TAG, world, &s->request);
	return twemu_mpi_buffer();
}

int twemu_mpi_unfinished(void) {
	reclaim();
	return sending;
}

char *twemu_mpi_next(void) {
	int done;
	status ignored;
	if (lent) {
		post_receive(&receives[oldest]);
		oldest = (oldest + 1) % RECEIVES;
	}
	test(&receives[oldest].request, &done, &ignored);
	return (lent = done) ? receives[oldest].bytes : NULL;
}

void twemu_mpi_leave(void) {
	int done;
	status ignored;
	for (int i = 0; i < RECEIVES; i++) {
		if (lent && i == oldest) continue;
		cancel(&receives[i].request);
		do test(&receives[i].request, &done, &ignored);
		while (!done);
	}
	finalize();
}

void twemu_mpi_abort(int status) { abort_all(world, status); }
