"""The NMR analyses of plugs, each from files to its result."""
