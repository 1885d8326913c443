/* Times, on two processes, the calls of MPI that a simulator makes if it keeps receives
 * posted and sends each event by itself. Its arguments are the bytes of an event and the
 * seconds to run. Each line of output is one sample: a name, and nanoseconds for one turn. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { POSTED = 16, SLOTS = 1024, BATCH = 16, KEY_WORDS = 23 };

static int rank, size, sending;
static long sent, received;
static char *inbox, *outbox;
static MPI_Request receives[POSTED], sends[SLOTS];
static MPI_Datatype key_type;
static MPI_Op earlier;

static void post(int slot) {
	MPI_Irecv(inbox + slot * size, size, MPI_BYTE, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &receives[slot]);
}

static int take_arrivals(void) {
	int count, slots[POSTED];
	MPI_Status statuses[POSTED];
	MPI_Testsome(POSTED, receives, &count, slots, statuses);
	for (int i = 0; i < count; i++) post(slots[i]);
	received += count;
	return count;
}

static int retire_sends(void) {
	static int slots[SLOTS];
	static MPI_Status statuses[SLOTS];
	int count = 0, kept = 0;
	if (sending > 0) MPI_Testsome(sending, sends, &count, slots, statuses);
	if (count == 0) return 0;
	for (int i = 0; i < sending; i++)
		if (sends[i] != MPI_REQUEST_NULL) sends[kept++] = sends[i];
	sending = kept;
	return count;
}

static void look(void) {
	while (take_arrivals() + retire_sends() > 0) {}
}

static void send_event(void) {
	while (sending == SLOTS) look();
	retire_sends();
	MPI_Isend(outbox + sent++ % SLOTS * size, size, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD, &sends[sending++]);
	while (retire_sends() > 0) {}
}

static long in_flight(void) {
	long own = sent - received, all;
	MPI_Allreduce(&own, &all, 1, MPI_LONG, MPI_SUM, MPI_COMM_WORLD);
	return all;
}

static void settle(void) {
	do look(); while (in_flight() != 0);
	while (sending > 0) look();
	MPI_Barrier(MPI_COMM_WORLD);
}

static void keep_earlier(void *from, void *into, int *count, MPI_Datatype *type) {
	(void)count, (void)type;
	if (*(double *)from < *(double *)into) *(double *)into = *(double *)from;
}

/* Each turn of these stands for a round of GVT, a look at the mail, or a batch of events. */

static void reduce(int counts) {
	double key[KEY_WORDS] = {0}, least[KEY_WORDS];
	for (int i = 0; i < counts; i++) in_flight();
	MPI_Allreduce(key, least, 1, key_type, earlier, MPI_COMM_WORLD);
}

static void poll(int unused) { (void)unused, look(); }

static void batch(int events) {
	static volatile unsigned long state = 1;
	for (int i = 0; i < BATCH; i++) {
		unsigned long x = state;
		for (int step = 0; step < 128; step++) x = x * x + 1;
		state = x;
		if (i * events % BATCH < events) send_event();
	}
	look();
}

static void read_counter(int reads) {
	for (int i = 0; i < reads; i++) {
#if defined(__x86_64__) || defined(__i386__)
		__builtin_ia32_rdtsc();
#elif defined(__aarch64__)
		unsigned long ticks;
		__asm__ volatile("mrs %0, cntvct_el0" : "=r"(ticks));
#endif
	}
}

static void sample(const char *name, void (*turn)(int), int argument, int turns) {
	settle();
	double began = MPI_Wtime(), took, longest;
	for (int i = 0; i < turns; i++) turn(argument);
	took = MPI_Wtime() - began;
	MPI_Allreduce(&took, &longest, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
	if (rank == 0) printf("%s %.2f\n", name, longest / turns * 1e9);
}

/* Some libraries take a message in during one call, and hand it over only in the next. */
static void count_looks(void) {
	int looks = 1;
	settle();
	for (double began = MPI_Wtime(); MPI_Wtime() - began < (rank == 0 ? 500e-6 : 50e-6);) {}
	if (rank == 1) {
		send_event();
		return;
	}
	while (take_arrivals() == 0) looks++;
	printf("looks %d\n", looks);
}

int main(int argc, char **argv) {
	int processes, words[] = {KEY_WORDS - 1, 1};
	MPI_Aint offsets[] = {0, (KEY_WORDS - 1) * sizeof(double)};
	MPI_Datatype types[] = {MPI_DOUBLE, MPI_UNSIGNED};
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &processes);
	if (argc != 3 || processes != 2) {
		fprintf(stderr, "this needs two processes of one MPI, and two arguments\n");
		MPI_Abort(MPI_COMM_WORLD, 1);
	}
	size = atoi(argv[1]), inbox = calloc(POSTED, size), outbox = calloc(SLOTS, size);
	MPI_Type_create_struct(2, words, offsets, types, &key_type);
	MPI_Type_commit(&key_type);
	MPI_Op_create(keep_earlier, 1, &earlier);
	for (int slot = 0; slot < POSTED; slot++) post(slot);
	double until = MPI_Wtime() + atof(argv[2]);
	for (int more = 1; more; MPI_Bcast(&more, 1, MPI_INT, 0, MPI_COMM_WORLD)) {
		sample("round", reduce, 2, 200);
		sample("poll", poll, 0, 2000);
		sample("counter", read_counter, 100, 200);
		sample("batch0", batch, 0, 200);
		sample("batch2", batch, 2, 200);
		sample("batch8", batch, 8, 200);
		count_looks();
		more = MPI_Wtime() < until;
	}
	settle();
	for (int slot = 0; slot < POSTED; slot++) MPI_Cancel(&receives[slot]);
	MPI_Waitall(POSTED, receives, MPI_STATUSES_IGNORE);
	return MPI_Finalize();
}
