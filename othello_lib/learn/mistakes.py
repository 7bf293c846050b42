"""What went wrong in a learner's code, in words."""

import jax


def explain_failure(error: Exception) -> str:
    """What a function did wrong, in a learner's words and without JAX's traceback."""
    if isinstance(error, jax.errors.TracerBoolConversionError):
        return (
            "it asks Python for a yes or no (`if`, `and`, `or`, `max`, `min`) about a value that "
            "is not known until the compiled code runs. Use arithmetic, jnp.where or jnp.max"
        )
    if isinstance(error, jax.errors.NonConcreteBooleanIndexError):
        return (
            "it indexes with True/False values, so the size of the result would change from move "
            "to move, and compiled code needs fixed sizes. Keep all the entries and use jnp.where"
        )
    if isinstance(error, jax.errors.TracerArrayConversionError):
        return "it hands a JAX value to NumPy, which cannot be compiled. Write jnp in place of np"
    if isinstance(
        error, jax.errors.ConcretizationTypeError | jax.errors.TracerIntegerConversionError
    ):
        return (
            "it turns a JAX value into a Python number (`float`, `int`, `math`, `range`), which "
            "cannot be compiled. Leave it as it is and use jnp functions"
        )
    first_line = str(error).strip().split("\n")[0]
    return f"it raised {type(error).__name__}: {first_line}".rstrip(". :")
