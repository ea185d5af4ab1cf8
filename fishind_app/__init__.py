"""fishind. The supported Python interface is `fishind_app.api`; other modules are internal."""
