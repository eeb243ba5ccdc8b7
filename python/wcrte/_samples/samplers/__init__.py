"""How another sample arises under each censoring plan, many samples at a time."""
