"""Plans, given or inferred from a sample, and how another sample arises under each."""
