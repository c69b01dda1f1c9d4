"""Turn what the user has into a loop that can be evaluated and knows its poles."""
