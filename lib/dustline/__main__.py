"""`python -m dustline`, for when the `dustline` command is not on the path."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
