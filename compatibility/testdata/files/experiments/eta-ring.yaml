# Quaglia, "A restriction of the elastic time algorithm" (2002), section 6. For the
# restricted algorithm, add --set protocol.optimism=reta. The paper has one LP with
# five jobs on each node, so six nodes are
#   --procs 6 --set workload.lps=6 --set workload.population=30
format: 1
description: PHOLD on a ring under elastic time on Myrinet (Quaglia)

machine: myrinet          # assumed: the packets and message layer of the same group's scheduling paper
procs: 4
end: 40000                # assumed: 80,000 events, where the paper ran a million

protocol:
  name: tw
  optimism: eta
  scale: 20us             # assumed: near the best here; the paper takes its best of 0 to 200us
  broadcast: true         # both algorithms send the same reduction traffic
  cancellation: aggressive
  saving: copy
  queue: list             # assumed: as in the scheduling paper
  allocator: malloc
  batch: 1                # assumed: the card is polled before every event

workload:
  name: phold
  lps: 4
  population: 20
  topology: ring
  mean: 10
  grain: 200us

baseline: {queue: list}   # assumed: the paper gives no speedups
