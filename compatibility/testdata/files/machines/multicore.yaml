# A generic workstation or small server: one socket, whose cores all share the
# last level of cache. `twemu calibrate` writes such a file for your computer.
#
# Source: the results of nviennot/core-to-core-latency for the Xeon 8375C.
format: 1
kind: multicore
name: multicore
description: Generic 16-core computer with one socket and a shared last-level cache
checked: Not checked against a real computer; its values are typical ones.

processors: 16               # assumed: more processors add sockets like this one
clock: 3GHz                  # assumed: typical
cycles_per_instruction: 0.5  # assumed: integer code with many branches
cores_per_group: 16          # assumed: all cores of a socket are equally near
cores_per_socket: 16         # assumed: typical

line: 64B                    # assumed: typical
caches:
  - size: 48KiB              # assumed: typical
    ways: 12                 # assumed: typical
    latency: 5cycles         # assumed: typical
    shared_by: 1             # assumed: one thread on each core
  - size: 1280KiB            # assumed: typical
    ways: 10                 # assumed: typical
    latency: 14cycles        # assumed: typical
    shared_by: 1             # assumed: one thread on each core
  - size: 24MiB              # assumed: typical
    ways: 12                 # assumed: typical
    latency: 66cycles        # assumed: typical
    shared_by: 16            # assumed: the whole socket
memory:
  latency: 85ns              # assumed: typical
  bandwidth: 60GB/s          # assumed: typical
misses_in_flight: 16         # assumed: with the help of the prefetcher
write_hidden: 0.7            # assumed: a deep store buffer

remote_memory: 55ns          # assumed: on top of memory.latency
transfer:
  same_group: 51ns           # sourced: core-to-core-latency
  other_group: 51ns          # assumed: the same, since a socket is one group
  other_socket: 108ns        # sourced: core-to-core-latency
  bandwidth: 200GB/s         # assumed: out of one group
atomic: 20cycles             # assumed: typical
overlap: 20cycles            # assumed: enough to hide a second-level hit
prefetch_lead: 40cycles      # assumed: about as calibration finds it
