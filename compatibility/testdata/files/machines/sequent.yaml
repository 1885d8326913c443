# Sequent Symmetry S81, Model B: Intel 80386 processors whose copy-back caches
# snoop one bus.
#
# Sources: Ayani and Rajaei, on conservative time windows; Netlib's notes on the
# Symmetry S27 and S81; the source code of DYNIX 3.2.
format: 1
kind: sequent
name: sequent
description: Sequent Symmetry S81, snooping caches on one bus
checked: Its bus saturates at the published 53.3 MB/s; miss and lock times were not checked.

processors: 16               # sourced: Ayani and Rajaei; the S81 took 30, and the model takes 4096
clock: 16MHz                 # sourced: Netlib, Model B
cycles_per_instruction: 4    # sourced: DYNIX reckons with 4 MIPS at this clock

cache:
  size: 64KiB                # sourced: Netlib
  ways: 2                    # sourced: Netlib
  line: 16B                  # assumed: the controller allows 16B or 32B, and 16B agrees with the sustained bandwidth
  latency: 2cycles           # assumed: a bus cycle of the 80386 with no wait states

bus:
  clock: 10MHz               # sourced: Netlib, 80MB/s at its peak over 64 bits
  width: 8B                  # sourced: Netlib
  miss: 7.5cycles            # assumed: 750ns on an idle bus
  invalidate: 4cycles        # assumed: to get the bus and send one request

atomic: 30cycles             # assumed: taking and releasing a lock then come to 5.75us
