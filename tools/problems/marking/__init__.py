"""Mark a set: from what students and markers hand in to marks, queries and feedback."""
