"""Host tools for rzled: simulator, chain model, capture checks and the command line."""
