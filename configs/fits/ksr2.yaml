# Fits the KSR-2 to the sequential event rate of Das et al.
format: 1
machine: ksr2
to: the sequential 8,700 events a second of Das et al.
published: gtw-pcs
evaluations: 16

parameters:
  # It issues up to two instructions a cycle, but branches take two cycles, and
  # this also stands for misses in the instruction cache, which are not modelled.
  - {key: cycles_per_instruction, from: 1, to: 3}
