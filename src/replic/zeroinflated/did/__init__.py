"""Zero-inflated difference-in-differences with several exclusive treatments."""
