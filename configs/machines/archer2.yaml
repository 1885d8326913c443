# ARCHER2, the UK's HPE Cray EX: nodes of two 64-core EPYC 7742 on a Slingshot dragonfly, with Cray MPICH.
#
# Sources: EPCC's user guide, and its runs of Intel's PingPong (hpc-uk/archer-benchmarks).
format: 1
kind: cluster
name: archer2
description: ARCHER2, with 128-core nodes on a Slingshot dragonfly
checked: It has ARCHER2's ping-pong times, and meets its allreduce on 1 to 8 nodes within 5%; its cores' speed and message rate are assumed, and no simulation was timed there.

processors: 4096             # assumed: 32 of its 5,860 nodes, next to each other
clock: 2.25GHz               # sourced: user guide
cycles_per_instruction: 0.5  # assumed: integer code with many branches
cores_per_node: 128          # sourced: user guide
cores_per_socket: 64         # sourced: user guide
cores_per_group: 4           # sourced: user guide

line: 64B                    # assumed: as on every x86 of today
caches:
  - size: 32KiB              # sourced: user guide
    ways: 8                  # assumed: Zen 2
    latency: 4cycles         # assumed: Zen 2
    shared_by: 1             # assumed: one thread on each core
  - size: 512KiB             # sourced: user guide
    ways: 8                  # assumed: Zen 2
    latency: 12cycles        # assumed: Zen 2
    shared_by: 1             # assumed: one thread on each core
  - size: 16MiB              # sourced: user guide
    ways: 16                 # assumed: Zen 2
    latency: 39cycles        # assumed: Zen 2
    shared_by: 4             # sourced: user guide
memory:
  latency: 110ns             # assumed: DDR4 behind an I/O die
  bandwidth: 160GB/s         # assumed: 80% of the guide's peak
misses_in_flight: 16         # assumed: with the help of the prefetcher
write_hidden: 0.7            # assumed: a deep store buffer
overlap: 20cycles            # assumed: enough to hide a second-level hit
prefetch_lead: 200cycles     # assumed: somewhat less than calibration finds on later EPYCs

same_group:
  latency: 130ns             # fitted: with the overheads, to 0.34us
  send: 100ns                # assumed: a light MPI
  receive: 100ns             # assumed: a light MPI
  bandwidth: 40GB/s          # sourced: ping-pong of 64KiB
same_socket:
  latency: 540ns             # fitted: with the overheads, to 0.75us
  send: 100ns                # assumed: a light MPI
  receive: 100ns             # assumed: a light MPI
  bandwidth: 33GB/s          # sourced: ping-pong of 64KiB
same_node:
  latency: 1.06us            # fitted: with the overheads, to 1.27us
  send: 100ns                # assumed: a light MPI
  receive: 100ns             # assumed: a light MPI
  bandwidth: 29GB/s          # sourced: ping-pong of 64KiB
network:
  latency: 2.40us            # fitted: with the overheads, to 2.61us
  send: 100ns                # assumed: a light MPI
  receive: 100ns             # assumed: a light MPI
  bandwidth: 11.9GB/s        # sourced: ping-pong, from 2MiB to 4MiB
  gap: 250ns                 # assumed: 4 million messages a second
  card_gap: 11.3ns           # assumed: as for infiniband
  poll: 30ns                 # assumed: a look at a completion queue
eager_limit: 16KiB           # assumed: from there on, ping-pong loses about a round trip
size_delay:
  network:
    - {size: 128B, delay: 90ns}     # sourced: ping-pong, less the time above and the rendezvous
    - {size: 256B, delay: 760ns}    # sourced: likewise
    - {size: 1KiB, delay: 1.25us}   # sourced: likewise
    - {size: 4KiB, delay: 2.07us}   # sourced: likewise
    - {size: 16KiB, delay: 4.17us}  # sourced: likewise
    - {size: 16385B, delay: 0ns}    # sourced: likewise
topology:
  hop: 350ns                 # assumed: as commonly quoted for Slingshot's switches
  link: 25GB/s               # sourced: user guide
  buffer: 128KiB             # assumed: typical
  dragonfly:
    nodes: 8                 # sourced: a group has 128 nodes and 16 switches
    routers: 16              # sourced: user guide
    chassis: 1               # sourced: all switches of a group are joined
    router_cables: 2         # assumed: as on other Cray EX systems
    chassis_cables: 1        # assumed: there is no other chassis
    group_cables: 2          # assumed: as on other Cray EX systems
