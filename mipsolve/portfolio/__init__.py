"""How a search shares out its work: among tasks, threads and the machines of a cluster."""
