# ARCHER, the UK's Cray XC30, as EPCC measured it with HPC Challenge (hpc-uk/archer-benchmarks).
# The machine is made from the ping-pong figures of those runs. As an experiment, this runs PHOLD on it.
format: 1
description: ARCHER, for checking against its random rings (EPCC)

machine:
  name: infiniband           # for the keys that make no difference here
  processors: 3072           # assumed: 128 nodes next to each other; where the jobs ran is not known
  cores_per_node: 24         # sourced: EPCC
  cores_per_socket: 12       # sourced: two sockets
  caches[2].shared_by: 12    # assumed: a socket shares its last level
  same_socket:
    latency: 90ns            # fitted: with the overheads, to the least ping-pong time within a node, 0.28us on ARCHER and Athena
    send: 90ns               # assumed: a light MPI
    receive: 90ns            # assumed: a light MPI
    bandwidth: 11.6GB/s      # fitted: to the mean ping-pong on two full nodes
  same_node:
    latency: 560ns           # fitted: likewise to the most within a node of Athena, 0.75us
  network:
    latency: 1.12us          # fitted: with the overheads, to 1.33us between two nodes
    bandwidth: 8.25GB/s      # sourced: ping-pong between two nodes
  size_delay: {network: []}  # assumed: none
  eager_limit: 8KiB          # assumed: the default of Cray's MPI
  topology:
    hop: 270ns               # fitted: the mean ping-pong on 128 nodes and more takes 0.54us longer than the least, over about two cables
    link: 5.25GB/s           # assumed: as is usual for Cray's Aries
    buffer: 32KiB            # assumed: typical
    dragonfly: {nodes: 4, routers: 16, chassis: 6, router_cables: 1, chassis_cables: 3, group_cables: 4} # assumed: as is usual for Cray's Aries
procs: 96
workload: {name: phold, lps: 2048, population: 16384, lookahead: 1}
end: 20
