"""What each command of the command line does. Each imports only what it needs."""
