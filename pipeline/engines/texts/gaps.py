"""The phrases that would code the most rows if they were added to the word list."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import scipy

from pipeline.engines.arrays import IntArray
from pipeline.engines.texts.reading import Reader

PAIR_SHARE = 0.8  # two words are offered as one phrase where they cover this share of the rows that either would


@dataclass(frozen=True)
class Gap:
    phrase: str
    rows: int  # those that no earlier phrase covers
    example: str


def commonest_gaps(reader: Reader, texts: pa.Array, rows: IntArray, most: int) -> list[Gap]:
    """Unlisted words and word pairs of these uncoded texts, each chosen to cover the most rows that are left."""
    numbers: dict[str, int] = {}
    in_text, phrase = [], []
    for found in reader.phrases(reader.tokenize(texts)).values():
        singles = np.flatnonzero(found.unlisted)
        pairs = singles[:-1][(np.diff(singles) == 1) & (np.diff(found.text[singles]) == 0)]
        width = len(found.words) + 1
        keys = np.concatenate([found.word[singles], (found.word[pairs] + 1) * width + found.word[pairs + 1]])
        distinct, inverse = np.unique(keys, return_inverse=True)
        firsts = ["", *(f"{word} " for word in found.words)]
        names = (firsts[key // width] + found.words[key % width] for key in distinct)
        phrase.append(np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)[inverse])
        in_text.append(found.text[np.concatenate([singles, pairs])])
    if not numbers:
        return []
    places = np.concatenate(phrase), np.concatenate(in_text)
    covers = scipy.sparse.csr_matrix((np.ones(len(places[0])), places), (len(numbers), len(texts))).sign()
    phrases = list(numbers)
    preference = np.array([1 / PAIR_SHARE if " " in name else 1 for name in phrases])
    left, gaps = rows.astype(float), []
    for _ in range(most):
        gains = covers @ left
        best = int((gains * preference).argmax())
        if not gains[best]:
            break
        covered = covers[best].indices
        gaps.append(Gap(phrases[best], int(gains[best]), texts[int(covered[left[covered].argmax()])].as_py()))
        left[covered] = 0
    return gaps
