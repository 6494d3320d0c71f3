"""`python -m listverify`."""

from listverify.cli.app import main

if __name__ == "__main__":
    main()
