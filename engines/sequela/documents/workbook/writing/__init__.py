"""The sheets of a workbook, written with XlsxWriter."""
