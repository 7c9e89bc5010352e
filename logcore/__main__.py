"""``python -m logcore``."""

from logcore.cli.main import main

if __name__ == "__main__":
    main()
