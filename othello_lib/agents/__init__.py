"""One whole method a file, written as a learner would write it. Each has a `make_agent`.

from othello_lib.agents import td
run = ol.train(td.make_agent, games=30_000)
"""
