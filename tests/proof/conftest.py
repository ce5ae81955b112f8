import io
import json
from fractions import Fraction
from itertools import product

import pytest

import frp
from frp.files.instance_json import to_json
from frp.problem.instance import stated_budget
from frp.proof import checker
from frp.proof.certify import check_proof
from frp.proof.search import write_proof

ALMOST = 1 - Fraction(1, 10**9)


class Proofs:
    """Writes and checks proofs, and knows the truth by an enumeration of its own, in fractions."""

    def write(self, instance, plan, max_evals=10**6):
        write_proof(instance, plan, frp.Run(instance, max_evals=max_evals), (file := io.BytesIO()).write)
        return file.getvalue()

    def refusal(self, instance, plan, proof):
        """None if it is accepted. `instance` may be JSON, and `plan` a list."""
        text = instance if isinstance(instance, str) else to_json(instance)
        assignment = plan.assignment.tolist() if isinstance(plan, frp.Plan) else plan
        try:
            checker.check(text.encode(), json.dumps({"assignment": assignment}).encode(), io.BytesIO(proof))
        except checker.Rejected as error:
            return str(error)
        return None

    def verdict(self, instance, assignment, proof, **question):
        try:
            plan = None if assignment is None else frp.evaluate(instance, assignment)
            return "Proven: " + check_proof(instance, plan, io.BytesIO(proof), **question)
        except checker.Rejected as error:
            return str(error)

    def feasible_plans(self, instance):
        def exact(value):
            return Fraction(repr(float(value)))

        fixed, unit, output, capacity = ([*map(exact, getattr(instance, key))] for key in checker.COLUMNS)
        rates, everyone, scores = [[*map(exact, row)] for row in instance.transfer], range(instance.n), {}
        today = sum(fixed[j] + unit[j] * output[j] for j in everyone)
        budget = exact(instance.budget) if "budget" in stated_budget(instance) else exact(instance.budget_ratio) * today
        for plan in product(everyone, repeat=instance.n):
            if all(plan[j] == j and instance.allowed[i, j] for i, j in enumerate(plan)):
                made = {
                    j: min(capacity[j], sum(output[i] * rates[i][j] for i in everyone if plan[i] == j))
                    for j in set(plan)
                }
                scores[plan] = sum(made.values()), sum(fixed[j] + unit[j] * made[j] for j in made)
        return {plan: (ofv, cost) for plan, (ofv, cost) in scores.items() if cost * ALMOST <= budget}

    def is_true(self, instance, assignment):
        plans = self.feasible_plans(instance)
        if assignment is None or tuple(assignment) not in plans:
            return assignment is None and not plans
        ofv, cost = plans[tuple(assignment)]
        return not any(o * ALMOST > ofv or (o >= ofv * ALMOST and c < cost * ALMOST) for o, c in plans.values())


@pytest.fixture(scope="session")
def proofs():
    return Proofs()
