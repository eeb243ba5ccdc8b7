"""Maximum likelihood fits, and their intervals."""
