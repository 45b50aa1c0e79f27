"""The warehouse as a page, a PDF, a workbook and an email."""
