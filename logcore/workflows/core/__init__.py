"""The analyses of plugs: one function for each `logcore core` subcommand."""
