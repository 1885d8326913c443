format: 1
kind: mesh
name: mesh
description: An imagined two-dimensional mesh of one-core nodes
checked: Not checked against a real machine.

processors: 16             # assumed
clock: 1GHz                # assumed
cycles_per_instruction: 1  # assumed

line: 64B                  # assumed
caches:
  - size: 64KiB            # assumed
    ways: 4                # assumed
    latency: 1cycles       # assumed
    shared_by: 1           # assumed
memory:
  latency: 100ns           # assumed
  bandwidth: 2GB/s         # assumed
misses_in_flight: 1        # assumed
write_hidden: 0            # assumed

card:
  latency: 1us             # assumed: both cards together, without the links
  send: 500ns              # assumed
  receive: 500ns           # assumed
  bandwidth: 500MB/s       # assumed: of the cards and of the links
  gap: 500ns               # assumed
  card_gap: 100ns          # assumed
  poll: 20ns               # assumed
columns: 4                 # assumed
hop: 100ns                 # assumed
