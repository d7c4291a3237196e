"""Checks every method's verdicts on awkward numbers against exact optima. Exits 1 if one is wrong.

    python -m benchmarks.verdicts --solves 50000
    python -m benchmarks.verdicts --solves 200 --problem TSPPP --methods bc tfr --first-seed 1000 --rules never
    python -m benchmarks.verdicts --solves 10000 --limits
    python -m benchmarks.verdicts --solves 20000 --clock

A wrong result is printed with its case, which `tests.awkward_numbers.draw` makes again. With `--limits` the cases come
from `tests.support.limited_trip`, and a missed tour or a message that names the wrong rules is wrong too. With
`--clock` they come from `tests.clock_truth`: a third each are days of up to 7 nodes, days of 15 to 20, and trips of
several days or under way.
"""

import argparse
import itertools
import signal
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import pctsp
from pctsp.methods import find_method
from tests import awkward_numbers
from tests.awkward_numbers import COMPACT_MODELS, KINDS, Case
from tests.solvers import test_limits
from tests.solvers.clock import test_against_enumeration as test_clock

COLUMNS = ("solves", "wrong", "unproven", "late", "refused", "processor ms")
BREAK_EVEN = ("break_even", {"threads": 1})

draw = lru_cache(maxsize=16)(awkward_numbers.draw)


def jobs(args: argparse.Namespace) -> Iterator[tuple[int, Case, str, dict[str, Any]]]:
    """All methods solve the cases of one seed before the next, since the truth costs more than most solves."""
    for seed in itertools.count(args.first_seed):
        rules = args.rules == "always" or (args.rules == "half" and (seed + seed // KINDS) % 2 == 1)
        for problem in args.problem:
            for method, options in [*awkward_numbers.METHODS[problem], BREAK_EVEN]:
                resting = method in COMPACT_MODELS and seed % args.compact_every
                if (not args.methods or method in args.methods) and not resting:
                    largest = min(args.largest, awkward_numbers.largest_for(method))
                    yield seed, draw(problem, seed, largest, rules), method, options


def jobs_with_limits(args: argparse.Namespace) -> Iterator[tuple[int, Case, str, dict[str, Any]]]:
    for seed in itertools.count(args.first_seed):
        case = Case(f"seed {seed} with limits", test_limits.case(seed)[0], ordinary=None, whole=False)
        for method, options in [*test_limits.ROWS, BREAK_EVEN]:
            if not args.methods or method in args.methods:
                yield seed, case, method, options


def judge_with_limits(seed: int, case: Case, method: str, options: dict[str, Any], limit: float) -> tuple[str, str]:
    try:
        if method == "break_even":
            test_limits.check_break_even(seed)
        else:
            test_limits.check(seed, method, options, limit)
    except Exception as error:
        return "wrong", repr(error)
    return "", ""


def jobs_on_clock(args: argparse.Namespace) -> Iterator[tuple[int, Case, str, dict[str, Any]]]:
    for seed in itertools.count(args.first_seed):
        instance = test_clock.case(seed, _size_on_clock(seed))[0].instance
        case = Case(f"seed {seed} on the clock, size {_size_on_clock(seed)}", instance, ordinary=None, whole=False)
        for method, options in [*test_clock.ROWS, BREAK_EVEN]:
            if not args.methods or method in args.methods:
                yield seed, case, method, options


def judge_on_clock(seed: int, case: Case, method: str, options: dict[str, Any], limit: float) -> tuple[str, str]:
    """An exact method that ends with no proof is wrong here too."""
    try:
        if method == "break_even":
            test_clock.check_break_even(seed, _size_on_clock(seed))
        else:
            test_clock.check(seed, _size_on_clock(seed), method, options, limit)
    except Exception as error:
        return "wrong", repr(error)
    return "", ""


def _size_on_clock(seed: int) -> int | str | None:
    """Blocks of seeds, since the seed's remainders choose the rules."""
    return (None, test_clock.DAYS, 15 + seed // 36 % 6)[seed // 12 % 3]


def judge(seed: int, case: Case, method: str, options: dict[str, Any], time_limit: float) -> tuple[str, str]:
    """The column that the solve counts in, and why. Two empty strings where all is well."""
    try:
        if method == "break_even":
            fault = awkward_numbers.break_even_fault(case, seed, time_limit=time_limit, **options)
            return ("wrong", fault) if fault else ("", "")
        result = awkward_numbers.solve(case, seed, method, time_limit, **options)
    except Exception as error:
        refused = isinstance(error, pctsp.InputError) and f" {method} " in str(error)
        return "refused" if refused else "wrong", repr(error)
    if fault := awkward_numbers.fault(case, result):
        return "wrong", fault
    if result.seconds > 1.1 * time_limit + 0.5:
        return "late", f"{result.seconds:.1f} s"
    if find_method(method, case.instance.problem).exact and result.status not in ("optimal", "infeasible"):
        return "unproven", f"{result.objective!r} with bound {result.bound!r}, {result.stop_reason}. {result.message}"
    return "", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solves", type=int, default=50_000)
    parser.add_argument("--seconds", type=float, default=float("inf"), help="stop sooner, after this long")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--problem", nargs="+", choices=("PCTSP", "TSPPP"), default=("PCTSP", "TSPPP"))
    parser.add_argument("--methods", nargs="+", help="by default all, and break_even")
    parser.add_argument("--rules", choices=("never", "half", "always"), default="half", help="budgets, ends and so on")
    parser.add_argument("--limits", action="store_true", help="PCTSP instances of up to 7 nodes with limits")
    parser.add_argument("--clock", action="store_true", help="PCTSP instances with times, windows and breaks")
    parser.add_argument("--largest", type=int, default=13, help="nodes")
    parser.add_argument("--compact-every", type=int, default=1, help="seeds, since those models are slow")
    parser.add_argument("--time-limit", type=float, default=10, help="for each solve")
    args = parser.parse_args()
    args.problem = ("PCTSP",) if args.limits or args.clock else args.problem
    known = {method for problem in args.problem for method, _ in [*awkward_numbers.METHODS[problem], BREAK_EVEN]}
    if unknown := set(args.methods or ()) - known:
        parser.error(f"there is no method {', '.join(sorted(unknown))} for {' or '.join(args.problem)}")

    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for method in pctsp.METHODS:
        if method.problem in args.problem and (not args.methods or method.name in args.methods):
            method.load_all()
    started, seed = time.perf_counter(), args.first_seed
    interrupted = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())  # Ctrl-C still prints the counts so far
    cases, verdict = (jobs_with_limits, judge_with_limits) if args.limits else (jobs, judge)
    cases, verdict = (jobs_on_clock, judge_on_clock) if args.clock else (cases, verdict)
    for seed, case, method, options in itertools.islice(cases(args), args.solves):
        before = time.process_time()
        outcome, reason = verdict(seed, case, method, options, args.time_limit)
        for row in ("all", f"{case.instance.problem} {method}"):
            counts[row].update(("solves", outcome))
            counts[row]["processor ms"] += round(1000 * (time.process_time() - before))
        if outcome not in ("", "refused"):
            print(f"{outcome}: {method} {options} on {case.name}: {reason}", flush=True)
        if interrupted.is_set() or time.perf_counter() - started > args.seconds:
            break
    print(f"\nSeeds {args.first_seed} to {seed}, in {time.perf_counter() - started:.0f} s\n")
    print(f"| method | {' | '.join(COLUMNS)} |\n|{' --- |' * (1 + len(COLUMNS))}")
    for row in sorted(counts):
        print(f"| {row} | {' | '.join(str(counts[row][column]) for column in COLUMNS)} |")
    sys.exit(counts["all"]["wrong"] > 0)


if __name__ == "__main__":
    main()
