"""The `catchlight` command."""

import os
import sys


def use_one_blas_thread() -> None:
    """Call this before NumPy loads. Our matrices are small, and the cores go to whole cases and jobs."""
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")


def main() -> int:
    use_one_blas_thread()

    from commands.program import run

    return run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
