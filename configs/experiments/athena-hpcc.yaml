# Athena, the cluster of HPC Midlands Plus, as EPCC measured it with HPC Challenge (hpc-uk/archer-benchmarks).
# The machine is made from the ping-pong figures of those runs. As an experiment, this runs PHOLD on it.
format: 1
description: Athena, for checking against its random rings (EPCC)

machine:
  name: infiniband           # for the keys that make no difference here
  processors: 448            # sourced: the largest run
  cores_per_node: 28         # sourced: EPCC
  cores_per_socket: 14       # sourced: two sockets
  caches[2].shared_by: 14    # assumed: a socket shares its last level
  same_socket:
    latency: 90ns            # fitted: with the overheads, to the least ping-pong time within a node, 0.28us on ARCHER and Athena
    send: 90ns               # assumed: a light MPI
    receive: 90ns            # assumed: a light MPI
    bandwidth: 13.5GB/s      # sourced: ping-pong within a node
  same_node:
    latency: 560ns           # fitted: likewise to the most within a node of Athena, 0.75us
  network:
    latency: 1us             # fitted: with the overheads, to the mean ping-pong on 16 nodes, 1.2us
    bandwidth: 10.5GB/s      # sourced: likewise
  size_delay: {network: []}  # assumed: none
  topology:
    hop: 100ns               # assumed: typical of EDR
    link: 12.3GB/s           # assumed: EDR
    buffer: 32KiB            # assumed: typical
    fat_tree: [{nodes: 27, cables: 9}] # assumed: 36 ports, tapered by 3; the jobs then fit one switch
procs: 112
workload: {name: phold, lps: 2048, population: 16384, lookahead: 1}
end: 20
