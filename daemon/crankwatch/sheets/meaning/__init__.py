"""What the readings and the text around them mean: understood, or else asked about."""
