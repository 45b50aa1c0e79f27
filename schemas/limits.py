"""How much one input file may hold. Anything past a limit is refused before it is loaded."""

MB = 1_000_000

TEXT_FILE_BYTES = 8_000 * MB  # CSV and Parquet, which are read a piece at a time
WORKBOOK_BYTES = 200 * MB  # workbooks and HTML, which are loaded whole
UNPACKED_BYTES = 1_000 * MB
# Real workbooks unpack to 5 to 30 times their size. Small ones may do better, and cannot do harm.
UNPACKED_RATIO = 150
UNPACKED_FREE_BYTES = 50 * MB
WORKBOOK_TEXT_BYTES = 400 * MB  # the text in one sheet, with each repeat of a cell counted

SHEETS = 500
ROWS = 50_000_000
COLUMNS = 1_000
WORKBOOK_CELLS = 16_000_000  # from A1 to the last row and column that hold a value
CELL_CHARACTERS = 32_767  # as in Excel
LINE_CHARACTERS = 2_000_000
