"""Set a class its homework: from a class list to sheets, keys and a platform's files."""
