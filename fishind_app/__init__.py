"""fishind. The supported Python interface is `fishind_app.api`; other modules are internal."""

__version__ = "0.1.0"
