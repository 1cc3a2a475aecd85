"""From a survey to what it means: pure functions shared by the daemon and the commands."""
