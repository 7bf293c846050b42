"""Networks, update rules, exploration, and the loop that trains with them."""
