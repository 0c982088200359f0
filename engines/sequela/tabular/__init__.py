"""Users' tables, from CSV files and workbooks however they were saved, and CSV that is safe to open in Excel.

records = read_records("people.csv", expected=("age", "sex"))
problems = Problems()
ages = records.numbers("age", problems)
problems.raise_any()
"""

from sequela.tabular.finding import read_batches, read_records
from sequela.tabular.records import Records
from sequela.tabular.writing import clipboard_text, csv_text, safe_text, write_csv

__all__ = ["Records", "clipboard_text", "csv_text", "read_batches", "read_records", "safe_text", "write_csv"]
