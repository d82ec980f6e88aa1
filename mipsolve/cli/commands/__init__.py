"""One module per subcommand; `mipsolve.cli.app` says what each must define."""
