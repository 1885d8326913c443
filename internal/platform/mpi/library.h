// twemu_mpi_join returns why it failed, or NULL. Version has room for 8192 bytes.
const char *twemu_mpi_join(const char *path, int parcel_size, int *rank, int *size, char *version);
char *twemu_mpi_buffer(void);
// twemu_mpi_post sends a buffer, and returns the next.
char *twemu_mpi_post(char *bytes, int length, int to);
int twemu_mpi_unfinished(void);
char *twemu_mpi_next(void);
void twemu_mpi_leave(void);
void twemu_mpi_abort(int status);
