"""The window. Nothing else imports Qt, and no formula lives here."""
