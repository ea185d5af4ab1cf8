"""The Search page: the best levers that meet the objectives, or a rule tuned to one."""
