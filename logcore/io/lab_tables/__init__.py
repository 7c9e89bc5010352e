"""The tables that core laboratories deliver, read by the titles that they use."""
