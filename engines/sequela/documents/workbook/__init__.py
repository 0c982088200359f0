"""Excel in and out: `inputs` and `results` write workbooks, and `importing` reads them. See docs/excel.md."""
