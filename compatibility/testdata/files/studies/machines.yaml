end: 1
procs: 2
handler: 120instr
factors:
  machine: [sequent, cm5, cm5-nmap, ethernet, infiniband, cluster, ksr2, multicore, myrinet, server, native, ../machines/calibrated.yaml]
