"""The drivers that open the classes of other packages by name. Configs use them, and scripts do not."""
