format: 1
kind: crossbar
name: crossbar
description: An imagined multiprocessor with memory banks behind a crossbar
checked: Not checked against a real machine.

processors: 16             # assumed
clock: 1GHz                # assumed
cycles_per_instruction: 1  # assumed

cache:
  size: 64KiB              # assumed
  ways: 4                  # assumed
banks: 8                   # assumed
occupancy: 20ns            # assumed
miss: 100ns                # assumed
forward: 50ns              # assumed
