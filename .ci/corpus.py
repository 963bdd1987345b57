#!/usr/bin/env python3
"""Checks satis against a folder of scripts whose expected.tsv lists: file, verdicts, and perhaps theories.

usage: corpus.py SATIS FOLDER [BACKEND...]   where the backend `print` means `satis print` piped to z3
"""
import csv
import re
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIMEOUT = 10
MUST_TAKE_ALL = {"z3", "z3-native", "cvc5-native", "print"}
# They may refuse a theory or give up on an integer with no bound, and must decide every other script.
BUILT_IN = {"builtin", "builtin-cadical"}
# cvc5 gives up on these, or takes minutes.
BEYOND_CVC5 = {"smtbmc-counter-unroll.smt2", "smtbmc-rom.smt2", "why3-z3-B-g4.smt2", "z3py-quant-sat-sexpr.smt2", "z3py-rec-sexpr.smt2"}
BEYOND_CVC5 |= {f"solver/bv/{name}.btor.smt2" for name in ("calprob14sat5ksimp", "headline1", "udiv32castdown16", "uremsimp32")}
BEYOND_CVC5 |= {"solver/array/adc_const_index.smt2"}
MOST_UNKNOWN = {"base": 0.02, "all": 0.05}


def run(satis, backend, path):
    options = dict(capture_output=True, text=True, errors="replace", timeout=30 * TIMEOUT)
    # An unknown counts against only those that must take everything, so the others get less time.
    timeout = TIMEOUT if backend in MUST_TAKE_ALL | BUILT_IN else 2
    if backend != "print":
        return subprocess.run([satis, "run", "--backend", backend, "--timeout", str(timeout), path], **options)
    printed = subprocess.run([satis, "print", path], **options)
    return printed if printed.returncode else subprocess.run(["z3", "-in", f"-t:{TIMEOUT}000"], input=printed.stdout, **options)


def verdicts_in(result):
    return [line for line in result.stdout.splitlines() if line in ("sat", "unsat", "unknown")]


def verdicts_of_cvc5(path):
    """cvc5 1.0.3 has faults of its own, which show without us."""
    return verdicts_in(subprocess.run(["cvc5", "--incremental", "--strings-exp", path], capture_output=True, text=True, timeout=TIMEOUT))


def judge(satis, backend, path, expected):
    start = time.monotonic()
    result = run(satis, backend, path)
    verdicts = verdicts_in(result)
    if any(found not in (wanted, "unknown") for found, wanted in zip(verdicts, expected)):
        outcome = "wrong by itself" if backend == "cvc5" and verdicts == verdicts_of_cvc5(path) else "wrong"
    elif result.returncode not in (0, 1, 2):
        outcome = "crashed"
    elif "unknown" in verdicts:
        outcome = "unknown"
    else:
        outcome = "right" if result.returncode == 0 and verdicts == expected else "refused"
    return outcome, (result.stderr or result.stdout).strip().replace("\n", " ")[:240], time.monotonic() - start


def is_decided_or_beyond(outcome, detail):
    lacks_theory = re.search(r"does not support .*(reals|quantifiers|floating|strings|sequences|recursive)", detail)
    lacks_bound = re.search(r"the integer .* has no (\w+ )?bound", detail)
    return outcome == "right" or (outcome == "refused" and lacks_theory) or (outcome == "unknown" and lacks_bound)


def check(satis, backend, folder, rows):
    rows = [row for row in rows if not ("cvc5" in backend and row["file"] in BEYOND_CVC5)]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda row: judge(satis, backend, folder / row["file"], row["verdicts"].replace(",", " ").split()), rows))
    for row, (outcome, detail, _) in zip(rows, results):
        if outcome != "right" and "does not support" not in detail:
            print(f"  {outcome} {row['file']}: {detail}")
    passed = backend not in BUILT_IN or all(is_decided_or_beyond(outcome, detail) for outcome, detail, _ in results)
    for part, most_unknown in MOST_UNKNOWN.items():
        counts = Counter(outcome for row, (outcome, _, _) in zip(rows, results) if part in ("all", row.get("theories")))
        if not counts:
            continue
        print(f"{backend}, {part}: {dict(counts)}")
        passed &= not counts["wrong"] and not counts["crashed"] and not (part == "base" and counts["wrong by itself"])
        if backend in MUST_TAKE_ALL:
            passed &= not counts["refused"] and counts["unknown"] <= most_unknown * sum(counts.values())
    print(f"{backend}: {sum(seconds for _, _, seconds in results):.1f} s", flush=True)
    return passed


def main(satis, folder, *backends):
    with open(Path(folder, "expected.tsv")) as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    backends = backends or ("z3", "z3-native", "cvc5-native", "cvc5", "yices", "bitwuzla", "builtin", "builtin-cadical", "print")
    failed = [backend for backend in backends if not check(satis, backend, Path(folder), rows)]
    sys.exit(f"failed on {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
