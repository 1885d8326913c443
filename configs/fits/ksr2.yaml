# Fits the KSR-2 to the sequential event rate of Das et al.
format: 1
machine: ksr2
to: the sequential 8,700 events a second of Das et al.
published: gtw-pcs
evaluations: 16

parameters:
  # It issues up to two instructions a cycle, but branches take two cycles. This also stands
  # for misses in the instruction cache, which are not modelled, and for the several
  # instructions that it needs for one of those counted on x86-64.
  - {key: cycles_per_instruction, from: 1, to: 4}
