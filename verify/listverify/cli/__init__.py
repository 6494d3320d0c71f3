"""The `listverify` command. Each module parses and prints for one subcommand."""
