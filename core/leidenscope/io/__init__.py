"""Files in and out. Every reader returns a `Listing` or raises `InputError`."""
