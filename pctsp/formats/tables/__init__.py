"""Tables as people keep them: CSV, TSV, workbooks and pasted text."""
