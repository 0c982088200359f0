import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from sequela.tabular.writing import _field, csv_text

TEXT = st.text(',"\t\r\n =-1a')
NUMBER = st.floats() | st.integers() | st.none()


@given(st.lists(st.tuples(TEXT, NUMBER, TEXT | NUMBER | st.booleans())), st.sampled_from(",\t"))
def test_a_table_written_by_columns_is_what_the_csv_module_writes(rows, delimiter):
    expected = io.StringIO()
    csv.writer(expected, delimiter=delimiter).writerows(map(_field, row) for row in rows)
    assert csv_text(rows, delimiter) == expected.getvalue()
