"""The checker of certificates. It shares no code with the methods that write them.

``docs/certificates.md`` has the format, and the argument behind each step.
"""
