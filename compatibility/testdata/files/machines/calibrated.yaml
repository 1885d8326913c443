# This computer, as `twemu calibrate` measured it.
#
# Cache sizes are those that a program can use, which may be less than the
# maker's. The fitted values are those with which the emulator best matches
# micro-benchmarks, and runs of the engines on one thread.
format: 1
kind: multicore
name: host
description: "A computer"
checked: "Warning: this is a quick calibration, and only rough; calibrate again without --quick."
computer: "0000000000000000"  # measured: a digest of its name, processor and cores

processors: 2                   # measured: more add groups like this one, which is an extrapolation
clock: 2.34GHz                  # measured: a chain of one-cycle operations
cycles_per_instruction: 0.7816  # measured: the busy loop that stands for stated instructions
cores_per_group: 2              # assumed: all cores are as near as the two that were timed
cores_per_socket: 2             # assumed: one socket

line: 64B  # assumed: usual
caches:
  - size: 96KiB           # measured: where the time of a random load steps up
    ways: 12              # assumed: usual
    latency: 14.4cycles   # measured: 6.2ns
    shared_by: 1          # assumed: only the last level is shared
  - size: 192KiB          # measured: where the time of a random load steps up
    ways: 8               # assumed: usual
    latency: 597.2cycles  # measured: 255.2ns
    shared_by: 1          # assumed: only the last level is shared
  - size: 3MiB            # measured: where the time of a random load steps up
    ways: 16              # assumed: usual
    latency: 597.7cycles  # measured: 255.4ns
    shared_by: 2          # assumed: only the last level is shared
memory:
  latency: 511.8ns          # measured: a random load, with its address translation
  bandwidth: 8.5GB/s        # assumed: up to four cores stream as fast as the one measured
misses_in_flight: 34        # measured: memory latency over the time to stream a line
write_hidden: 0.75          # fitted: to the engines on one thread
overlap: 48.0cycles         # fitted: to the engines on one thread
prefetch_lead: 248.0cycles  # fitted: to the engines on one thread
atomic: 30.2cycles          # measured: an atomic addition

remote_memory: 0ns  # assumed: there is no other socket to measure
transfer:
  same_group: 572.9ns    # fitted: to two threads passing mail and barriers, as they were usually placed
  other_group: 572.9ns   # assumed: the same
  other_socket: 572.9ns  # assumed: the same
  bandwidth: 1.01GB/s    # fitted: likewise

costs:
  handle: 113instr         # measured: 37.9 ns
  loop: 39instr            # fitted: 13.0 ns, to the benchmarks
  allocate: 40instr        # fitted: 13.2 ns, to the benchmarks
  free: 9instr             # fitted: 3.1 ns, to the benchmarks
  malloc: 726instr         # fitted: 242.6 ns, to the benchmarks
  enqueue: 60instr         # fitted: 20.1 ns, to the benchmarks
  dequeue: 57instr         # fitted: 19.0 ns, to the benchmarks
  calendar_step: 110instr  # fitted: 36.7 ns, to the benchmarks
  sort_step: 41instr       # fitted: 13.8 ns, to the benchmarks
  heap_step: 76instr       # fitted: 25.4 ns, to the benchmarks
  tree_step: 83instr       # fitted: 27.6 ns, to the benchmarks
  list_step: 30instr       # fitted: 10.0 ns, to the benchmarks
  candidate: 180instr      # fitted: 60.1 ns, to the benchmarks
  checkpoint: 0ps          # fitted: 0.0 ns, to the benchmarks
  copy_word: 0ps           # fitted: 0.0 ns, to the benchmarks
  log_word: 70instr        # fitted: 23.5 ns, to the benchmarks
  commit: 0ps              # fitted: 0.0 ns, to the benchmarks
  rollback: 42instr        # fitted: 13.9 ns, to the benchmarks
  undo: 20instr            # fitted: 6.8 ns, to the benchmarks
  restore_word: 621ps      # fitted: 0.6 ns, to the benchmarks
  cancel: 18instr          # fitted: 5.9 ns, to the benchmarks
  poll: 42instr            # fitted: 13.9 ns, to the benchmarks
  post: 47instr            # fitted: 15.6 ns, to the benchmarks
  accept: 47instr          # fitted: 15.6 ns, to the benchmarks
  lookup: 10instr          # assumed: 3.2 ns, from its instruction count
  lock: 0ps                # fitted: 0.0 ns, to the benchmarks
  reduce: 96instr          # fitted: 32.1 ns, to the benchmarks
  barrier: 140instr        # fitted: 46.8 ns, to the benchmarks
  check_link: 0ps          # fitted: 0.0 ns, to the benchmarks
  channel: 1708ps          # assumed: 1.7 ns, from its instruction count
  null: 16instr            # assumed: 5.3 ns, from its instruction count
  window: 1335ps           # fitted: 1.3 ns, to the benchmarks
  wait: 473instr           # measured: 157.9 ns
  spend: 473instr          # measured: 157.9 ns
  batch: 302instr          # fitted: 100.9 ns, to the benchmarks
  mispredict: 0ps          # fitted: 0.0 ns, to the benchmarks
