"""The files that steer a solve: options, branching priorities and hints."""
