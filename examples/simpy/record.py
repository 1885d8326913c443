"""Records a SimPy model as a trace for twemu. Use Recorded(file) in the place of simpy.Environment()."""
import csv
import functools
import time

import simpy


class Recorded(simpy.Environment):
    """Each process is an LP, unless you give several the same name: env.process(...).lp = "pump"."""

    def __init__(self, file):
        super().__init__()
        self.rows, self.causes, self.id, self.lp, self.lps = csv.writer(file), {}, 0, "main", 0
        self.rows.writerow(["id", "parent", "lp", "time", "work (ns)"])

    def schedule(self, event, *args, **named):
        self.causes[event] = (self.id or "", self.lp)
        super().schedule(event, *args, **named)

    def step(self):
        if self._queue:  # each process that an event wakes gets a row; what wakes none stays at its sender
            event = self._queue[0][3]
            cause = self.causes.pop(event)
            event.callbacks = [functools.partial(self.record, cause, callback) for callback in event.callbacks]
        super().step()

    def record(self, cause, callback, event):
        parent, self.lp = cause
        owner = getattr(callback, "__self__", None)
        if isinstance(owner, simpy.events.Interruption):
            owner = owner.process
        if isinstance(owner, simpy.Process):
            self.lps += not hasattr(owner, "lp")
            self.lp = vars(owner).setdefault("lp", f"process{self.lps}")
        self.id, began = self.id + 1, time.perf_counter_ns()
        try:
            callback(event)
        finally:
            self.rows.writerow([self.id, parent, self.lp, self.now, time.perf_counter_ns() - began])
