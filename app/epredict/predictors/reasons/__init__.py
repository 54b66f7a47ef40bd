"""Why a model answered as it did. None of this promises anything, or changes an answer."""
