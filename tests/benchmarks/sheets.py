"""Time and memory of reading sheets at two sizes: `python -m tests.benchmarks.sheets`.

Ten times the input should cost about ten times as much. The exit status is 1 if any shape costs
over twenty times as much.
"""

import io
import sys
import time
import tracemalloc
from datetime import date, timedelta

from openpyxl import load_workbook

from tests import forms

GROWTH = 10
MOST_COST = 2 * GROWTH


def days(count):
    return [str(date(2000, 1, 1) + timedelta(days=n)) for n in range(count)]


def log_of_surveys(size):
    header, *body = forms.log()
    rows = [[day, *row] for day in days(size // 30) for row in body]
    return forms.as_csv([["date", *header], *rows])


def stacked_forms(size):
    return forms.as_csv(row for day in days(size // 30) for row in [["Date", day], *forms.across()])


def dated_rows_with_remarks(size):
    header, *body = forms.across()
    rows = [[day, *row] for day in days(size // 30) for row in body]
    return forms.as_csv(
        [["Date", *header], *rows, *([f"Note: item {n}"] for n in range(size // 10))]
    )


def worksheets(size):
    return forms.as_xlsx({day: forms.across() for day in days(size // 100)})


def old_worksheets(size):
    return forms.as_xls({day: forms.across() for day in days(size // 100)})


def open_worksheets(size):
    return forms.as_ods({day: forms.across() for day in days(size // 100)})


def long_remarks(size):
    return forms.as_csv([*forms.across(), *([f"Checked item {n}", n] for n in range(size))])


def numbers_without_a_table(size):
    return forms.as_csv(row for n in range(size // 2) for row in (["x", 1], [50 + n / size, 0.5]))


def far_cells(size):
    """Cells in the last column, spread down to the last row."""
    book = load_workbook(io.BytesIO(forms.as_xlsx({"A": forms.across()})))
    for n in range(size):
        book["A"].cell(2**20 - n * (2**20 // (size + 100)), 2**14, "x")
    book.save(file := io.BytesIO())
    return file.getvalue()


def old_far_cells(size):
    """As `far_cells`, in XLS."""
    return forms.as_xls(
        {"A": [*forms.across(), *([*[None] * 255, "x"] for _ in range(size // 10))]}
    )


def open_far_cells(size):
    """As `far_cells`, in ODS, which stores the gaps as runs."""
    gap = f'<table:table-row table:number-rows-repeated="{2**20 // (size + 100)}"/>'
    skip = '<table:table-cell table:number-columns-repeated="16383"/>'
    cell = "<table:table-cell><text:p>x</text:p></table:table-cell>"
    row = f"<table:table-row>{skip}{cell}</table:table-row>"
    return forms.as_ods({"A": forms.across()}, (gap + row) * size)


def forget_words():
    """Else a small file, read again, would find all its text in the reader's caches."""
    modules = [module for name, module in sys.modules.items() if "crankwatch.sheets" in name]
    for cached in (one for module in modules for one in vars(module).values()):
        if hasattr(cached, "cache_info") and cached.cache_info().maxsize:
            cached.cache_clear()


def seconds(data, repeats):
    start = time.process_time()
    for _ in range(repeats):
        forget_words()
        forms.outcomes(data)
    return (time.process_time() - start) / repeats


def least_seconds(small, large):
    """In turns of equal length, so that a busy machine slows both alike."""
    turns = [(seconds(small, GROWTH), seconds(large, 1)) for _ in range(3)]
    return map(min, zip(*turns, strict=True))


def peak_mb(data):
    tracemalloc.start()
    forms.outcomes(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main(size=900):
    shapes = (
        log_of_surveys,
        stacked_forms,
        dated_rows_with_remarks,
        worksheets,
        old_worksheets,
        open_worksheets,
        long_remarks,
        numbers_without_a_table,
        far_cells,
        old_far_cells,
        open_far_cells,
    )
    print(f"{'Larger input':26}{'kB':>7}{'s':>7}{'MB':>7}{'time ratio':>12}{'memory ratio':>14}")
    worst = 0.0
    for shape in shapes:
        small, large = shape(size), shape(size * GROWTH)
        small_s, large_s = least_seconds(small, large)
        small_mb, large_mb = peak_mb(small), peak_mb(large)
        ratios = large_s / small_s, large_mb / small_mb
        worst = max(worst, *ratios)
        print(
            f"{shape.__name__.replace('_', ' '):26}{len(large) / 1000:7.0f}{large_s:7.2f}"
            f"{large_mb:7.1f}{ratios[0]:12.1f}{ratios[1]:14.1f}"
        )
    near, far = least_seconds(forms.as_xlsx({"A": forms.across()}), far_cells(1))
    print(f"One cell at XFD1048576 multiplies a workbook's time by {far / near:.1f}")
    return int(max(worst, far / near) > MOST_COST)


if __name__ == "__main__":
    sys.exit(main())
