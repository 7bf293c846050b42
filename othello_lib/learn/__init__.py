"""What a learner builds on: the environment, networks, agents, the harness and probes."""
