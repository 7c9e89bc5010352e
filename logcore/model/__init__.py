"""The nouns, frozen and checked when built; units; errors."""
