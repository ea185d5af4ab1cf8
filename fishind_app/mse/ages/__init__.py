"""Age samples inside the loop. Only `sampling` meets the true stock."""
