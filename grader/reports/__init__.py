"""Everything that the grader writes. Students' text stays text in all of it."""
