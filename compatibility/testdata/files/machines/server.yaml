# A server with two sockets of AMD EPYC 7R13 (Milan). Its cores come in groups of
# eight, and a line takes far longer between groups than within one.
#
# Source: the results of nviennot/core-to-core-latency, which times one
# compare-and-swap passing between two cores.
format: 1
kind: multicore
name: server
description: Two-socket EPYC Milan server, 96 cores in groups of 8
checked: Its core-to-core times are published measurements; it was not checked against runs on such a server.

processors: 96               # assumed: two sockets, one thread on each core
clock: 3GHz                  # assumed: between base and boost
cycles_per_instruction: 0.5  # assumed: integer code with many branches
cores_per_group: 8           # sourced: core-to-core-latency
cores_per_socket: 48         # assumed: six groups

line: 64B                    # assumed: as on every x86 of today
caches:
  - size: 32KiB              # assumed: Zen 3
    ways: 8                  # assumed: Zen 3
    latency: 4cycles         # assumed: Zen 3
    shared_by: 1             # assumed: one thread on each core
  - size: 512KiB             # assumed: Zen 3
    ways: 8                  # assumed: Zen 3
    latency: 12cycles        # assumed: Zen 3
    shared_by: 1             # assumed: one thread on each core
  - size: 32MiB              # assumed: Zen 3
    ways: 16                 # assumed: Zen 3
    latency: 48cycles        # assumed: Zen 3
    shared_by: 8             # assumed: a group of cores
memory:
  latency: 100ns             # assumed: DDR4 behind an I/O die
  bandwidth: 160GB/s         # assumed: eight channels of DDR4-3200 at about 80% of their peak
misses_in_flight: 16         # assumed: with the help of the prefetcher
write_hidden: 0.7            # assumed: a deep store buffer

remote_memory: 100ns         # assumed: on top of memory.latency
transfer:
  same_group: 23ns           # sourced: core-to-core-latency
  other_group: 107ns         # sourced: core-to-core-latency
  other_socket: 197ns        # sourced: core-to-core-latency
  bandwidth: 50GB/s          # assumed: out of one group
atomic: 8cycles              # assumed: Zen 3
overlap: 20cycles            # assumed: enough to hide a second-level hit
prefetch_lead: 40cycles      # assumed: about as calibration finds it
