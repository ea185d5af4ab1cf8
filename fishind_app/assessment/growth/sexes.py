"""The ways that sex is written in a table."""

import pandas as pd

FEMALE, MALE, UNKNOWN = "female", "male", "unknown"
_SPELLINGS = {
    spelling: sex
    for sex, spellings in {
        FEMALE: "f fem female females femelle hembra ♀",
        MALE: "m male males mâle macho ♂",
        UNKNOWN: "u unk unknown unsexed undetermined indeterminate",
    }.items()
    for spelling in spellings.split()
}


def sex_of(text: str) -> str:
    """Codes such as 1 and 2 stay as they are, because agencies use them both ways round."""
    return _SPELLINGS.get(text.strip().rstrip(".").casefold(), text.strip())


def sexes_of(records: pd.DataFrame) -> pd.Series:
    if "sex" not in records:
        return pd.Series(UNKNOWN, records.index)
    return records["sex"].astype("str").fillna(UNKNOWN).map(sex_of)
