"""The subcommands, gathered by what they answer. Each parses its flags, asks the library, and prints."""
