import pytest

from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.contract.referee import Allowance

OPTIMUM = Optimum("optimal", 100, 10, "test")


@pytest.fixture(scope="session")
def runs():
    def made_up(*cases, budgets=1, **fields):
        """A case is a list of (OFV, cost) or None, against an optimum of (100, 10). An instance has `budgets` cases."""
        fields = {"solver": "", "allowance": Allowance(1), "seconds": 1} | fields
        return [
            judged(
                Record(CaseId(str(k), f"firm {k}", 3, 99, 1, f"i{k // budgets}"), seed=seed, **fields)._replace(
                    plan=pair and Score(*pair, "")
                ),
                OPTIMUM,
            )
            for k, case in enumerate(cases)
            for seed, pair in enumerate(case)
        ]

    return made_up
