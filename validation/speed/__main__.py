"""Time mcde beside pyvinecopulib, rcopula and R's copula, those of them that are installed."""

import argparse
import os
import warnings
from importlib.metadata import version
from importlib.util import find_spec

_THREADS = "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


def main() -> None:
    os.environ.update(dict.fromkeys(_THREADS, "1"))  # before NumPy is imported
    from validation.reporting import machine, markdown
    from validation.speed import races
    from validation.speed.elementary import elementary
    from validation.speed.growth import growth
    from validation.speed.kernels import kernels
    from validation.speed.startup import startup
    from validation.speed.timing import r_copula_version

    parts = [races.clayton, races.families, races.ties, kernels, races.elliptical]
    parts += [races.goodness_of_fit, startup, growth, elementary]
    named = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(prog="python -m validation.speed", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=named, default=list(named))
    chosen = parser.parse_args().only
    peers = {name: find_spec(name) and version(name) for name in ("pyvinecopulib", "rcopula")}
    peers["copula"] = r_copula_version()
    print(machine(), *(f"{name} {found or 'missing'}" for name, found in peers.items()), sep=", ")
    warnings.simplefilter("ignore")
    for name in chosen:
        print(f"\n## {name}\n\n{markdown(named[name]())}", flush=True)


if __name__ == "__main__":
    main()
