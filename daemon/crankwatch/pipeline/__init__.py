"""What happens to a message, in one transaction: journal, survey, assessment, alerts, outbox."""
