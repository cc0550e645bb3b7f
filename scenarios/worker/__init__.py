"""Solving runs in the background.

    supervisor        in `brp serve`: restarts the cluster, and runs the reaper
      cluster         django-q's sentinel, pusher, monitor and workers
        attempt       in a worker: one claimed run, its heartbeat and its limits
          child       the solver, without Django

Each process ends when the one above it does. The child imports this file, so keep it empty.
"""
