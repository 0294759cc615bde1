"""Writes tallies as text, as the releases did."""

import base64
import json


def as_text(runs):
    """Format 1, or 2 if an array needs double precision. `runs` are decoded ones, by role."""

    def packed(array):
        is_single = (array.astype("<f4") == array).all()
        text = base64.b64encode(array.astype("<f4" if is_single else "<f8").tobytes()).decode()
        return text if is_single else {"double": text}

    text = json.dumps(runs, default=packed, separators=(",", ":"))
    return f'{{"format":{2 if "double" in text else 1},"runs":{text}}}'
