"""The Latin letters that share their keys with Cyrillic ones."""

# The last pair is the Ukrainian and Belarusian letter on the key of «ы».
_LATIN_KEYS = str.maketrans("йцукенгшщзфывапролдячсмитьі", "qwertyuiopasdfghjklzxcvbnms")


def on_latin_layout(text: str) -> str:
    """Return, in lower case, what the same keys would have typed on a Latin layout."""
    return text.lower().translate(_LATIN_KEYS)
