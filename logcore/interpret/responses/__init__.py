"""What a logging tool would see of each fluid in a rock."""
