"""Two revisions of a project are compared: what differs, and what that does to the answer."""
