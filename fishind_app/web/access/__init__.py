"""Who may reach what, when the dashboard is shared."""
