# Ferscha, "Automated Diagnosis of Distributed Simulation Performance", sections 4 and 5.
format: 1
description: Tokens on a torus, the base case of a factorial study of Time Warp and CMB (Ferscha)

machine: cm5              # assumed: the paper names no machine
procs: 8
end: 20000                # assumed

protocol:
  name: tw
  unit: processor         # his LP is a whole partition
  cancellation: aggressive
  saving: copy
  optimism: none
  gvt: ring
  batch: 1

workload:
  name: flow
  tokens: 1
  variance: 0.01
