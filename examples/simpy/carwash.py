"""Cars queue for two washing machines. Usage: python3 carwash.py TRACE.csv"""
import random
import sys

import simpy

from record import Recorded


def car(env, machines):
    with machines.request() as turn:
        yield turn
        yield env.timeout(random.uniform(3, 7))


def arrivals(env, machines):
    for _ in range(100):
        yield env.timeout(random.expovariate(1 / 3))
        env.process(car(env, machines))


random.seed(1)
with open(sys.argv[1], "w", newline="") as file:
    env = Recorded(file)
    env.process(arrivals(env, simpy.Resource(env, 2))).lp = "street"
    env.run(until=1000)
