# Ayani and Rajaei, "Parallel Simulation Using Conservative Time Windows",
# sections 5.2 and 5.3.
format: 1
description: A queueing network on a torus under time windows on the Sequent (Ayani and Rajaei)

machine: sequent
procs: 9
end: 2000                 # assumed: 200 windows, after which the speedup is steady

protocol:
  name: ctw
  algorithm: successors   # the paper's Figures 6 and 7
  assignment: dynamic     # assumed: any free processor takes the next window; the paper leaves this out

workload:
  name: torus
  size: 20
  population: 10          # assumed: the middle one of the paper's 1, 4, 10, 50 and 100
  service: 10             # C, with A = B = 0 as in its Figure 14
  servers: one            # assumed: a job waits for those before it
  grain: 0s               # assumed: the paper adds work to events only in its Figure 15

baseline: {queue: heap}
