"""The process in which drivers run. drivers/python in the repository has the other side of its protocol."""
