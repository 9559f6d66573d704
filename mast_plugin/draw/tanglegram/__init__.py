"""What goes where in a tanglegram."""
