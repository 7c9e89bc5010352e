"""The command line. Command modules import the library late, so that help is quick."""
