"""Games that the course does not ship, written as docs/other-games.md says."""

import jax.numpy as jnp


class Nim:
    """Take one to three of ten stones. Whoever takes the last one wins."""

    num_players, num_actions, observation_shape = 2, 3, (11,)

    def reset(self, key, n):
        return jnp.full(n, 10, jnp.int32)

    def observe(self, stones):
        return (stones[..., None] == jnp.arange(11)).astype(jnp.float32)

    def legal(self, stones):
        return stones[..., None] > jnp.arange(3)

    def after(self, stones, actions):
        left = stones - actions - 1
        return left, jnp.where(left == 0, 1.0, 0), jnp.where(left == 0, 0, -1.0)

    def step(self, stones, actions):
        left, reward, discount = self.after(stones, actions)
        return jnp.where(left == 0, 10, left), reward, discount


class Corridor:
    """Walk left or right along five cells. Each step costs 1, and the last cell pays 10."""

    num_players, num_actions, observation_shape = 1, 2, (5,)
    value_range, max_steps = None, 20

    def reset(self, key, n):
        return jnp.zeros(n, jnp.int32)

    def observe(self, cells):
        return (cells[..., None] == jnp.arange(5)).astype(jnp.float32)

    def legal(self, cells):
        return jnp.ones((*cells.shape, 2), bool)

    def step(self, cells, actions):
        cells = jnp.maximum(cells + 2 * actions - 1, 0)
        is_over = cells == 4
        return jnp.where(is_over, 0, cells), 10.0 * is_over - 1, 1.0 - is_over
