"""What an advice sheet says: the catch for a chosen year, its scenarios and its sensitivity."""
