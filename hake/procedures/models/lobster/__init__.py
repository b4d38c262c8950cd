"""The South Coast rock lobster operating models of Johnston and Butterworth (2010), eqs 1 to 25."""
