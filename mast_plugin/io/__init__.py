"""Reading and writing files. Trees come and go as a `NodeTable`."""
