"""The community model: choose among all communities in range, generating them as they are needed."""
