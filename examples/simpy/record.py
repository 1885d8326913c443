"""Records a SimPy model as a trace for twemu. Use Recorded(file) in the place of simpy.Environment()."""
import csv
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
        if not self._queue:
            return super().step()
        event = self._queue[0][3]
        parent, self.lp = self.causes.pop(event)  # an event that wakes no process stays at its sender
        for owner in (getattr(callback, "__self__", None) for callback in event.callbacks or []):
            if isinstance(owner, simpy.Process):
                self.lps += not hasattr(owner, "lp")
                self.lp = vars(owner).setdefault("lp", f"process{self.lps}")
        self.id, began = self.id + 1, time.perf_counter_ns()
        try:
            super().step()
        finally:
            self.rows.writerow([self.id, parent, self.lp, self.now, time.perf_counter_ns() - began])
