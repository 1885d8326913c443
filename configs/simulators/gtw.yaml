# Georgia Tech Time Warp, after Das, Fujimoto, Panesar, Allison and Hybinette, "GTW: A Time Warp
# System for Shared Memory Multiprocessors" (1994).
format: 1
kind: simulator
name: gtw
description: "Georgia Tech Time Warp: direct cancellation and a GVT flag on shared memory"
checked: Its steps cost what twemu assumes of any C kernel. It has not been held against GTW itself.

protocols:
  seq:
    settings: {queue: splay}  # sourced: the paper's sequential simulator
  tw:
    settings:
      queue: calendar         # assumed: the faster of its two queues
      transport: direct       # sourced: section 3
      saving: copy            # sourced: its automatic saving
      pools: sender           # sourced: section 3.3
      batch: 1                # assumed: the paper's main loop; batches were still being studied
    tuning:
      queue: [calendar, skew]
      pools: [sender, receiver]
      saving: [copy, incremental]
      batch: [1, 4, 16]
