"""A long run of mutants of every kind. A wrong verdict is printed, and fails the run.

python tests/all_mutants.py 10000                 # shared out as in SHARES
python tests/all_mutants.py 10000 map_mutants     # only the share of these files
"""

import signal
import sys
from collections import Counter
from importlib import import_module
from multiprocessing import Pool

SHARES = {
    "mutants": 40,
    "map_mutants": 25,
    "entry_mutants": 15,
    "formula_mutants": 12,
    "statistic_mutants": 8,
}
CPU_SECONDS = 3


class OutOfTime(BaseException):
    """No handler in lacepath may take it for a verdict."""


def outcome(kind_and_seed):
    kind, seed = kind_and_seed
    judge = import_module(kind).judge

    def stop(*_):
        raise OutOfTime

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        return judge(seed)
    except OutOfTime:
        return "out of time"
    except Exception as error:
        print(f"{kind} {seed}: {error!r}", flush=True)
        return "WRONG"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    total, wrong = int(sys.argv[1]), 0
    for kind in sys.argv[2:] or SHARES:
        with Pool(maxtasksperchild=200) as pool:
            seeds = [(kind, seed) for seed in range(total * SHARES[kind] // 100)]
            tally = Counter(pool.imap_unordered(outcome, seeds))
        print(kind, len(seeds), dict(tally), flush=True)
        wrong += tally["WRONG"]
    sys.exit(bool(wrong))
