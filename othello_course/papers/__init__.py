"""The course's studies, a module each: conditions, published figures and claims."""
