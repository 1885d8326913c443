# Every scheduler that Quaglia and Cortellessa describe, on their cluster and under their
# Time Warp, as in the experiments wgs-phold and wgs-mobile. They measured only ltf and wgs.
format: 1
description: Which of the seven schedulers of Time Warp is fastest, on Myrinet
machine: {name: myrinet, packet: 64B}
procs: 8
end: 2000
protocol: {name: tw, queue: list, queues: lp, allocator: malloc, batch: 1, window: 2}
# A hypercube, because sb has nothing to go by where every LP may send to every other.
workload: {name: phold, lps: 32, population: 96, topology: hypercube, mean: 10, grain: [10us, 90us, 200us]}
replications: 3
factors:
  protocol.scheduler: [ltf, llvtf, wgs, ac, so, p, sb]
  workload: [phold, {name: mobile, cells: 32}]
