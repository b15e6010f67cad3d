"""labrig's driver for the devices of a Micro-Manager configuration. Nothing here is public."""
