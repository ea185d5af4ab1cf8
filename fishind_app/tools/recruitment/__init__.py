"""What the tools for effort, spawners and recruits share."""
