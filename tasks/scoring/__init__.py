"""PDs from accounts, scorecards and arrears."""
