# Kendall Square Research KSR-2. It has no memory but its caches: data moves to
# the processor that uses it, over rings that a second level joins.
#
# Sources: Das et al., "GTW: A Time Warp System for Shared Memory Multiprocessors"
# (1994); the TOP500 report of 1994; the pC++ paper of Supercomputing '93. The
# last two give cycle counts for the KSR-1.
format: 1
kind: ksr2
name: ksr2
description: Kendall Square Research KSR-2, cache-only shared memory on slotted rings
checked: Its latencies are the published cycle counts of the KSR-1, and its speed is fitted to one sequential run; it predicts 1.7 times the published event rate of GTW on 42 processors.

processors: 64               # assumed: two rings; Das et al. used up to 42, and the design allows 1088
clock: 40MHz                 # sourced: TOP500 report
cycles_per_instruction: 2.92 # fitted: to the sequential 8,700 events a second of Das et al.

subcache:
  size: 256KiB               # sourced: Das et al.
  ways: 2                    # assumed: unconfirmed
  block: 2KiB                # assumed: unconfirmed
  subblock: 64B              # assumed: unconfirmed
  latency: 2cycles           # sourced: pC++ paper, TOP500 report
  allocation: 26cycles       # assumed: added to a miss that needs a new block

local_cache:
  size: 32MiB                # sourced: Das et al.
  ways: 16                   # assumed: unconfirmed
  page: 16KiB                # assumed: unconfirmed
  subpage: 128B              # sourced: TOP500 report
  latency: 18cycles          # sourced: pC++ paper; the TOP500 report has about 20
  allocation: 90cycles       # assumed: added to a miss that needs a new page

ring:
  clock: 40MHz               # sourced: the TOP500 report has it double with the processor's; if it did not, write 20MHz
  processors: 32             # sourced: Das et al.; write 31 for their runs, where 32 processors took two rings
  placement: packed          # assumed: one ring is filled before the next; or balanced
  same_ring: 150cycles       # sourced: pC++ paper, TOP500 report
  other_ring: 570cycles      # sourced: TOP500 report; the pC++ paper has 500
  slots: 24                  # assumed: saturates when all 32 miss at once, as Ramachandran et al. report
  upper_slots: 48            # assumed: the TOP500 report gives the second level up to twice the bandwidth

lock: 60cycles               # assumed: 3us to lock and release a subpage that is already here
