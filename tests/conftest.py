import os

# The tests run in parallel, and on small matrices more BLAS threads only get in the way.
os.environ.setdefault("OMP_NUM_THREADS", "1")
