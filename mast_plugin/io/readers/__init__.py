"""One module for each format that is read. `formats` has the table of them."""
