"""The user's folder and the results cached in it."""
