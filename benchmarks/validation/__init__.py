"""Each source's reference figures beside ours, one module for each topic."""
