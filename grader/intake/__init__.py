"""From a course platform's download to one submission per student, with nobody lost."""
