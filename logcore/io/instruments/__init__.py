"""Files from laboratory NMR instruments, recognised by their content."""
