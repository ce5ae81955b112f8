import io

import openpyxl
import pytest

import frp


@pytest.fixture
def read(tmp_path):
    """Text or bytes, or a workbook given as the text of each sheet."""

    def load(content, name="plants.csv", **options):
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, text in content.items():
                sheet = book.create_sheet(title)
                for line in text.splitlines():
                    sheet.append([float(c) if c.replace(".", "").isdigit() else c or None for c in line.split(",")])
            book.save(stream := io.BytesIO())
            content = stream.getvalue()
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return frp.read(tmp_path / name, **{"budget_ratio": 0.8} | options)

    return load
