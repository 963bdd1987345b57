#!/usr/bin/env python3
"""Has satis certify and verify each unsat of some scripts, and the checker `rate` accept each proof as DRAT. It also
solves the DIMACS of each script's last check.

usage: certificates.py SATIS [FOLDER...]   where each folder has an expected.tsv that lists: file and verdicts
"""
import csv
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path

# Each SAT solver by itself.
SEARCHES = {"batsat": ["--backend", "builtin"], "cadical": ["--backend", "builtin-cadical", "--option", "easy-conflicts=0"]}
STORED = Path(__file__).parent.parent / "tests/library/certificates/stored"
BEYOND = re.compile(r"does not support|has no (\w+ )?bound|there is no DIMACS")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=300, **options)


def certify(satis, search, path, verdicts):
    with tempfile.TemporaryDirectory() as folder:
        made = run(satis, "run", *SEARCHES[search], "--timeout", "60", "--certificates", folder, path)
        if BEYOND.search(made.stderr) and "gets no certificate" not in made.stderr:
            return "beyond"
        for number in (number for number, verdict in enumerate(verdicts, 1) if verdict == "unsat"):
            certificate, cnf, drat = (Path(folder, name) for name in (f"{path.stem}.{number}.cert", "cnf", "drat"))
            verified = run(satis, "verify", "--check", str(number), "--dimacs", cnf, "--drat", drat, path, certificate)
            if verified.returncode:
                return f"failed {path}: {made.stderr}{verified.stderr}"
            if "s VERIFIED" not in run("rate", cnf, drat).stdout:
                return f"failed {path}: rate rejects check {number}"
    return "certified"


def solve_dimacs(satis, path, verdicts):
    printed = run(satis, "print", "--dimacs", path)
    if BEYOND.search(printed.stderr):
        return "beyond"
    solved = run(satis, "run", "--backend", "builtin-cadical", "--timeout", "10", "-", input=printed.stdout)
    if printed.returncode or solved.returncode not in (0, {"sat": 10, "unsat": 20}[verdicts[-1]]):
        return f"failed {path}: {printed.stderr}{solved.stderr}exit code {solved.returncode}"
    return "right" if solved.returncode else "unknown"


def passes(title, judge, rows):
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(lambda row: judge(*row), rows))
    failures = [outcome for outcome in outcomes if outcome.startswith("failed")]
    counts = Counter(outcome.split()[0] for outcome in outcomes)
    print(*failures, f"{title}: {dict(counts)}", sep="\n", flush=True)
    return not failures and counts["certified"] + counts["right"] > 0


def write_pigeons(path, holes):
    """Its search is long enough for a SAT solver to forget clauses and to simplify."""
    sits = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = sits + [[-first, -second] for hole in zip(*sits) for first, second in combinations(hole, 2)]
    path.write_text("".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses))
    return path


def rows_of(folder):
    with open(Path(folder, "expected.tsv")) as table:
        return [(Path(folder, row["file"]), row["verdicts"].replace(",", " ").split()) for row in csv.DictReader(table, delimiter="\t")]


def main(satis, *folders):
    with tempfile.TemporaryDirectory() as scratch:
        own = [*sorted(STORED.glob("*.smt2")), write_pigeons(Path(scratch, "pigeons.cnf"), 8)]
        rows = [(path, ["unsat"]) for path in own] + [row for folder in folders for row in rows_of(folder) if row[1]]
        unsat = [(path, verdicts) for path, verdicts in rows if "unsat" in verdicts]
        results = [passes(search, lambda *row: certify(satis, search, *row), unsat) for search in SEARCHES]
        results.append(passes("dimacs", lambda *row: solve_dimacs(satis, *row), rows))
    sys.exit(0 if all(results) else "some certificates or DIMACS have failed")


if __name__ == "__main__":
    main(*sys.argv[1:])
