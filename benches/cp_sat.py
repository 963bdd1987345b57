#!/usr/bin/env python3
"""Gives a script of the small-integer benchmark to CP-SAT with two workers.

usage: cp_sat.py SCRIPT

It prints the seconds of the search alone, and then what an SMT solver would print.
"""
import operator
import re
import sys
import time

from ortools.sat.python import cp_model

COMPARISONS = {"<=": operator.le, "<": operator.lt, "=": operator.eq, "distinct": operator.ne}
NEGATIONS = {"<=": operator.gt, "<": operator.ge, "=": operator.ne, "distinct": operator.eq}


def commands_in(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(tuple(stack.pop()))
        else:
            stack[-1].append(int(token) if token.isdigit() else token)
    return stack[0]


class Translation:
    def __init__(self):
        self.model = cp_model.CpModel()
        self.variables = {}
        self.literals = {}

    def integer(self, term):
        match term:
            case int():
                return term
            case str():
                return self.variables[term]
            case ("+", *operands):
                return sum(map(self.integer, operands))
            case ("-", left, right):
                return self.integer(left) - self.integer(right)
            case ("ite", condition, int(weight), 0):
                return weight * self.literal(condition)
        sys.exit(f"cannot translate {term}")

    def comparison(self, formula, operators):
        op, left, right = formula
        return self.model.add(operators[op](self.integer(left), self.integer(right)))

    def literal(self, formula):
        if formula not in self.literals:
            literal = self.literals[formula] = self.model.new_bool_var("")
            self.comparison(formula, COMPARISONS).only_enforce_if(literal)
            self.comparison(formula, NEGATIONS).only_enforce_if(~literal)
        return self.literals[formula]

    def require(self, formula):
        match formula:
            case ("and", ("<=", int(low), name), ("<=", _, int(high))):
                self.variables[name] = self.model.new_int_var(low, high, name)
            case ("distinct", *operands) if len(operands) > 2:
                self.model.add_all_different([self.affine(operand) for operand in operands])
            case ("not", comparison):
                self.comparison(comparison, NEGATIONS)
            case ("or", *disjuncts):
                self.model.add_bool_or(map(self.literal, disjuncts))
            case ("=>", premise, conclusion):
                self.comparison(conclusion, COMPARISONS).only_enforce_if(self.literal(premise))
            case _:
                self.comparison(formula, COMPARISONS)

    def affine(self, term):
        """`AllDifferent` takes no sum of two variables."""
        if isinstance(term, str):
            return self.variables[term]
        variable = self.model.new_int_var(-(10**6), 10**6, "")
        self.model.add(variable == self.integer(term))
        return variable


def main(path):
    translation = Translation()
    objective = None
    with open(path) as script:
        for name, *arguments in commands_in(script.read()):
            if name == "assert":
                translation.require(arguments[0])
            elif name == "minimize":
                objective = arguments[0]
                translation.model.minimize(translation.variables[objective])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    start = time.monotonic()
    status = solver.solve(translation.model)
    print(time.monotonic() - start)
    print({cp_model.OPTIMAL: "sat", cp_model.INFEASIBLE: "unsat"}.get(status, "unknown"))
    if objective and status == cp_model.OPTIMAL:
        print(f"(({objective} {solver.value(translation.variables[objective])}))")


if __name__ == "__main__":
    main(*sys.argv[1:])
