"""The reproduction check: claims measured on the tidy tables, and compared with the record."""
