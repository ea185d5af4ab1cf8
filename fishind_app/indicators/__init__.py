"""What the records say about a stock, without a stock model."""
