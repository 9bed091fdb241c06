"""`python -m moea_kit` is the `moea-kit` command."""

from ._cli import main

if __name__ == "__main__":
    main()
