"""Checking bounds on assignment problems: QAPs, partitions and cuts."""
