# Ayani and Rajaei, "Parallel Simulation Using Conservative Time Windows", section 5.1.
format: 1
description: A multistage switching network under time windows on the Sequent (Ayani and Rajaei)

machine: sequent
procs: 16                 # assumed: the whole machine
end: 600                  # assumed: the paper ran to 100,000

protocol:
  name: ctw
  algorithm: successors   # the paper's Figures 6 and 7
  assignment: dynamic     # assumed: any free processor takes the next window; the paper leaves this out

workload:
  name: multistage
  stages: 6               # assumed: the paper has 4 to 9
  rate: 0.3333333333333333
  service: 10             # the one service time that the paper states, for its hot-spot runs
  service_random: 0
  servers: unlimited      # assumed: at this rate and service time, queues would grow without bound
  grain: 0s               # assumed: it mentions no added work

baseline: {queue: heap}
