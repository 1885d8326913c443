# Pentium II PCs with M2M-PCI32C cards (LANai 4) on a Myrinet switch, running the
# message layer MFM.
#
# Sources: Quaglia and Cortellessa, on grain-sensitive scheduling in Time Warp;
# Karbo's guide to the Pentium II; lmbench's tables for the Pentium Pro; the BIP
# manual; Dubnicki et al. on VMMC. `twemu fit myrinet` finds the fitted values
# again. That sending and receiving cost the same is assumed.
format: 1
kind: myrinet
name: myrinet
description: Pentium II cluster on Myrinet, with LANai 4 cards and MFM
checked: Its delivery time is fitted to the published 20 to 25 us for 40 bytes, and the host's part of it to one event rate; rollback shares under Time Warp agree with published ones.

processors: 32               # assumed: the papers used 4 to 8, and the model takes 4096
clock: 300MHz                # sourced: Quaglia and Cortellessa
cycles_per_instruction: 1    # assumed: integer code with many branches

line: 32B                    # assumed: unconfirmed
caches:
  - size: 16KiB              # sourced: Karbo's guide
    ways: 4                  # assumed: unconfirmed
    latency: 3cycles         # assumed: unconfirmed
    shared_by: 1             # sourced: one processor in each PC
  - size: 512KiB             # sourced: Quaglia and Cortellessa
    ways: 4                  # assumed: unconfirmed
    latency: 20cycles        # assumed: it runs at half the clock
    shared_by: 1             # sourced: one processor in each PC
memory:
  latency: 200ns             # assumed: lmbench has 195ns for the Pentium Pro
  bandwidth: 210MB/s         # assumed: lmbench has this for reads on the Pentium Pro
misses_in_flight: 2          # assumed: a small out-of-order window
write_hidden: 0.3            # assumed: a small store buffer

packet: 40B                  # sourced: Quaglia and Cortellessa; 64B for their mobile model
mfm:
  send: 1550cycles           # fitted: to the delivery time, and ETA's event rate on four nodes
  receive: 1550cycles        # fitted: to the delivery time, and ETA's event rate on four nodes
  poll: 20cycles             # assumed: a call that reads a flag in the host's memory
  header: 8B                 # assumed: route, sequence number and checksum
  window: 8                  # assumed: packets that may be unacknowledged
pci:
  write: 120ns               # assumed: for each word of 4B
  dma_start: 1.5us           # assumed: unconfirmed
  bandwidth: 125MB/s         # sourced: BIP manual; the peak is 132MB/s
lanai:
  clock: 33MHz               # assumed: the PCI clock
  send: 105cycles            # fitted: to the delivery time, and ETA's event rate on four nodes
  receive: 105cycles         # fitted: to the delivery time, and ETA's event rate on four nodes
  acknowledge: 60cycles      # assumed: at each end
  dma_start: 30cycles        # assumed: for the send engine, and for the receive engine
switch:
  ports: 16                  # assumed: the papers name one switch, but not its size
  latency: 300ns             # assumed: unconfirmed
  link: 160MB/s              # sourced: Dubnicki et al., 1.28Gbit/s
