"""The catalogue of exercises, instructors' own files, and the `ssref` call that solves each."""
