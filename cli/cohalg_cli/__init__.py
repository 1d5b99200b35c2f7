"""The ``cohalg`` command: it parses, calls the public interface of `cohalg`, and renders."""
