"""Running one network, verifying many, and replaying a run that has ended.

runner.py takes a `Plan`, drives its network tick by tick, judges the records, and has `store` keep
them. over_tcp.py and over_mpi.py put that network on workers, which job.py tells what to run, and
resume.py takes it up from a checkpoint. sweep.py runs a `Sweep` on the fast engines, and
verification.py concludes from it. replay.py gives a finished run's ticks again, for history.py,
comparison.py and the views. Read runner.py first.
"""
