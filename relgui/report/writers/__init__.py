"""A document as PDF, DOCX, a spreadsheet, plain text or pictures."""
