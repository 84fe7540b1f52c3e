"""What a fishery comes to under competition, under one owner, and under policy."""
