from frp.report.text import one_line
from frp.solvers.loading import compile_everything


def compile() -> None:
    """They are kept in your cache folder, or under NUMBA_CACHE_DIR."""
    print(one_line(f"The compiled solvers are in {compile_everything()}"))
