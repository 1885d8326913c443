# Thinking Machines CM-5: SPARC nodes that exchange messages through CMMD. The
# control network, with its quick barriers, is not modelled, and the cache is
# taken as copy-back.
#
# Sources: the CSEP guide to the CM-5; "The CM-5 Internal Communication Networks",
# which has 80us of start-up and 8.7MB/s for CMMD 3.1.
format: 1
kind: cluster
name: cm5
description: Thinking Machines CM-5 with CMMD messages
checked: Its message start-up time and bandwidth are the published ones; it was not checked against runs on a CM-5.

processors: 64               # assumed: a small installation; the model takes 4096
clock: 32MHz                 # sourced: CSEP guide
cycles_per_instruction: 1.5  # assumed: a SPARC that issues one instruction at a time
cores_per_node: 1            # sourced: CSEP guide

line: 32B                    # assumed: unconfirmed
caches:
  - size: 64KiB              # assumed: unconfirmed
    ways: 1                  # assumed: unconfirmed
    latency: 2cycles         # assumed: a load on this SPARC
    shared_by: 1             # sourced: one processor in each node
memory:
  latency: 800ns             # assumed: about 25 cycles
  bandwidth: 100MB/s         # assumed: a 64-bit bus
misses_in_flight: 1          # assumed: the processor waits for each miss
write_hidden: 0              # assumed: the processor waits for each miss

network:
  latency: 6us               # assumed: unconfirmed
  send: 37us                 # assumed: half of what the latency leaves of the 80us of start-up
  receive: 37us              # assumed: the other half
  bandwidth: 8.7MB/s         # sourced: CMMD 3.1
  gap: 4us                   # assumed: unconfirmed
  card_gap: 4us              # assumed: the same, since a card has one processor
  poll: 2us                  # assumed: a call that reads the status of the interface
