# ROSS 8.1.1 as it builds by default, with its timers and its random tie-breaker. What is measured
# or fitted here is from an AMD EPYC (Turin) with Open MPI 4.1, between two near cores.
# `twemu calibrate --simulator ross --program PHOLD` writes this file for your own build.
format: 1
kind: simulator
name: ross
description: "ROSS: reverse computation and blocking GVT on MPI, or conservative windows"
checked: >-
  Its costs are those of one build on one computer, and were checked on 1 and 2 ranks only.
  `twemu calibrate --simulator ross` measures yours.

# The mechanisms and their defaults are sourced from ROSS's code.
sequential_alone: true
protocols:
  seq:
    flag: --synch=1
    settings: {queue: splay_on_insert}
  tw:
    flag: --synch=3
    settings:
      queue: splay_on_insert
      saving: reverse
      reverse_share: 0.5        # assumed: as in its PHOLD, by instructions
      nkp: 16
      batch: 16
      gvt: blocking
      gvt_interval: 16
      stragglers: next_batch
      transport: messages
      max_uncommitted: 1000000  # assumed: --extramem is large enough
    tuning:
      batch: [1, 2, 4, 8, 16, 64]
      gvt_interval: [4, 16, 64, 256]
      nkp: [1, 16, 64, 256]
      max_opt_lookahead: [1, 4, 16, 100, 1000]
    costs:
      dequeue: 162instr              # fitted: 25 instructions and 2 timers, at the pace of sequential runs
      batch: 323instr                # fitted: 50 instructions and 4 timers, at the pace of sequential runs
      accept: 572instr               # fitted: 620 instructions and 4 timers, at the pace of sequential runs
  ctw:
    flag: --synch=2
    settings: {queue: splay_on_insert, algorithm: batches, batch: 16, gvt_interval: 16}
    tuning:
      batch: [4, 16, 64, 256, 1024]
      gvt_interval: [1, 4, 16, 64]
    costs:
      dequeue: 162instr              # fitted: 25 instructions and 2 timers, at the pace of sequential runs
      batch: 170instr                # fitted: 45 instructions and 2 timers, at the pace of sequential runs
      accept: 96instr                # fitted: 220 instructions and 0 timers, at the pace of sequential runs

event_size: 344B  # sourced: ROSS prints it
lp_size: 320B     # assumed: the lines of its LP, two random streams and statistics that an event touches

mpi:
  packing: false           # sourced: one MPI_Isend for each event
  late_delivery: true      # measured: how many tests it takes to find a message that has arrived
  same_node:
    event: 256.3ns         # measured: batches that send events, less those that do not
    reduction: 283.6ns     # measured: the mean of two counts and a least time
    poll: 27.2ns           # measured: a test of 16 posted receives

tracing:
  second: 477.1ms  # measured: ROSS takes its cycle counter for 1 GHz, unless it is given --clock-rate
  record: 72.9ns   # measured: a sequential run with a trace, less one without

costs:
  handle: 133instr      # fitted: 305 instructions and 0 timers, at the pace of sequential runs
  loop: 192instr        # fitted: 95 instructions and 2 timers, at the pace of sequential runs
  allocate: 109instr    # fitted: 250 instructions and 0 timers, at the pace of sequential runs
  free: 7instr          # fitted: 15 instructions and 0 timers, at the pace of sequential runs
  enqueue: 162instr     # fitted: 25 instructions and 2 timers, at the pace of sequential runs
  dequeue: 11instr      # fitted: 25 instructions and 0 timers, at the pace of sequential runs
  tree_step: 17instr    # fitted: to sequential runs
  mispredict: 67instr   # fitted: likewise, in a fixed ratio to tree_step
  post: 216instr        # fitted: 150 instructions and 2 timers, at the pace of sequential runs
  checkpoint: 7instr    # fitted: 15 instructions and 0 timers, at the pace of sequential runs
  commit: 177instr      # fitted: 60 instructions and 2 timers, at the pace of sequential runs
  rollback: 168instr    # fitted: 40 instructions and 2 timers, at the pace of sequential runs
  undo: 101instr        # fitted: 230 instructions and 0 timers, at the pace of sequential runs
  cancel: 168instr      # fitted: 40 instructions and 2 timers, at the pace of sequential runs
  round: 905instr       # fitted: 520 instructions and 9 timers, at the pace of sequential runs
  window: 685instr      # fitted: 360 instructions and 7 timers, at the pace of sequential runs
  lookup: 0instr        # sourced: the search tree is within accept
  check_link: 0instr    # sourced: one comparison, within allocate
  poll: 0instr          # sourced: this and the next two are within MPI's times
  barrier: 0instr       # sourced: likewise
  reduce: 0instr        # sourced: likewise
