"""Chip names as people type them."""


def closest(name: str, known: "list[str]") -> str:
    """The one of `known` that `name` spells; if none, an error that lists the nearest."""
    wanted = name.upper().replace("_", "").replace("-", "").replace(" ", "")
    ranked = []
    for candidate in known:
        key = candidate.replace("_", "")
        if key == wanted:
            return candidate
        missing_pairs = sum([wanted[at : at + 2] not in key for at in range(len(wanted))])
        ranked.append((missing_pairs, len(key), candidate))
    nearest = ", ".join([rank[-1] for rank in sorted(ranked)[:4]])
    raise ValueError("unknown chip %r; the nearest are %s" % (name, nearest))
