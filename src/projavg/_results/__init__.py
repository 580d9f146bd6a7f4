"""What a study stores, and the tables and findings made from it."""
