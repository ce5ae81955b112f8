"""A reader's questions and remarks, for a terminal."""

from collections.abc import Sequence

from frp.problem.reading import Question
from frp.report.text import one_line

FOLD = 240


def question_lines(question: Question) -> str:
    """An answer stays on one line, so that its options can be copied."""
    return "\n  ".join(map(one_line, [f"Question: {question.text}", *map(str, question.answers)]))


def folded_remarks(file: str, remarks: Sequence[str]) -> str:
    """As many as fit on two lines or so, and the count of the rest."""
    shown: list[str] = []
    for remark in remarks:
        is_more_of_it = bool(shown) and remark.startswith("left out: ") and "left out: " in "; ".join(shown)
        text = remark.removeprefix("left out: " * is_more_of_it).removesuffix(".")
        if not shown or len("; ".join([*shown, text])) <= FOLD:
            shown.append(text)
    rest = f"; and {len(remarks) - len(shown):,} more, which `frp read` shows" * (len(shown) < len(remarks))
    return one_line(f"{file}: {'; '.join(shown)}{rest}.")
