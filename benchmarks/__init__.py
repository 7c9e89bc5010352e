"""The evidence: validation against published figures, and speed beside peers."""
