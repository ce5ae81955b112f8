"""mutmut's command, with the kinds of bug that we have it plant.

Those that only crash or reword a message are left out. Dropped checks, which mutmut lacks, are added.
"""

import libcst as cst
from mutmut.__main__ import cli
from mutmut.mutation import mutators

LEFT_OUT = ("string", "argument", "assignment")
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any", "floor": "ceil", "ceil": "floor"}
REVERSED = {
    cst.LessThan: cst.GreaterThan,
    cst.LessThanEqual: cst.GreaterThanEqual,
    cst.GreaterThan: cst.LessThan,
    cst.GreaterThanEqual: cst.LessThanEqual,
}


def dropped_statement(line):
    (statement, *_) = line.body
    is_a_call = isinstance(statement, cst.Expr) and isinstance(statement.value, cst.Call)
    if is_a_call or isinstance(statement, cst.Raise | cst.AugAssign):
        yield line.with_changes(body=[cst.Pass()])


def dropped_condition(both):
    for kept in (both.left, both.right):
        yield kept.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def dropped_bound(call):
    is_a_bound = isinstance(call.func, cst.Name) and call.func.value in ("min", "max")
    if is_a_bound and len(call.args) == 2 and not call.args[1].keyword:
        for kept in call.args:
            yield kept.value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def opposite(name):
    if name.value in OPPOSITES:
        yield name.with_changes(value=OPPOSITES[name.value])


def reversed_comparison(target):
    if type(target.operator) in REVERSED:
        yield target.with_changes(operator=REVERSED[type(target.operator)]())


def misspelt_keyword(string):
    if string.raw_value.isidentifier():
        yield string.with_changes(value=string.value.replace(string.raw_value, f"{string.raw_value}X"))


mutators.mutation_operators[:] = [
    *(entry for entry in mutators.mutation_operators if not entry[1].startswith(LEFT_OUT)),
    (cst.SimpleStatementLine, "keyword", dropped_statement),
    (cst.BooleanOperation, "operator", dropped_condition),
    (cst.Call, "operator", dropped_bound),
    (cst.Name, "name", opposite),
    (cst.ComparisonTarget, "operator", reversed_comparison),
    (cst.SimpleString, "name", misspelt_keyword),
]

if __name__ == "__main__":
    cli()
