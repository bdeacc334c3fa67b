"""The figures: `tables` turns runs into tidy tables, and a module per figure draws them."""
