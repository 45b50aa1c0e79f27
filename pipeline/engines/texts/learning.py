"""Learning a site's own codes from the texts that have one."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from pipeline.engines.arrays import BoolArray, FloatArray, IntArray
from pipeline.engines.texts.tokens import Tokens

FEWEST_EXAMPLES, FEWEST_OF_A_CODE = 30, 2
FOLDS, FOLDS_IF_FEW, FEW_EXAMPLES = 5, 10, 1000  # with few examples, holding out a fifth would understate the model
LEAST_CHANCE = 0.5  # an answer must be more likely right than wrong
LEAST_FAMILIAR = 0.1  # the share of a text's weight that must lie in features of the examples
_FEATURES = 1 << 18
_WEIGHTS = np.array([1, 2, 1]) / np.sqrt(6)  # letter groups count most, since they survive endings and misspellings


@dataclass(frozen=True)
class Accuracy:
    """Cross-validated, so measured on texts that the model had not seen."""

    examples: int
    codes: int
    answered_share: float
    accuracy: float  # of the answers given; NaN if there are none
    accuracy_if_all_answered: float


def features(tokens: Tokens, labels: IntArray) -> list[Any]:
    """Sparse counts with a row for each text: its words and word pairs, their letter groups, and its label.

    `labels` number what the word list found, or are -1. They carry what a few examples cannot teach, such as synonyms.
    """
    from sklearn.feature_extraction.text import HashingVectorizer

    def counts(rows: IntArray, columns: IntArray, width: int = _FEATURES) -> Any:
        return scipy.sparse.csr_matrix((np.ones(len(rows), np.float32), (rows, columns % width)), (tokens.count, width))

    hashes = np.array([zlib.crc32(word.encode()) for word in tokens.words], np.int64)[tokens.word]
    follows = np.flatnonzero(np.diff(tokens.text) == 0)
    words = counts(tokens.text, hashes) + counts(
        tokens.text[follows], hashes[follows] * 1_000_003 + hashes[follows + 1]
    )
    vectorizer = HashingVectorizer(
        analyzer="char_wb", ngram_range=(3, 5), n_features=_FEATURES, alternate_sign=False, norm=None, dtype=np.float32
    )
    letters = counts(tokens.text, tokens.word, len(tokens.words) + 1) @ vectorizer.transform([*tokens.words, ""])
    return [words, letters, counts(np.flatnonzero(labels >= 0), labels[labels >= 0])]


class Classifier:
    """A linear support vector machine on TF-IDF features, which answers only where it is likely to be right.

    The chance that an answer is right is fitted to cross-validated answers, from the best score and its lead over the
    next. Answers are given from LEAST_CHANCE up, or from a higher chance if that is needed to reach `least_accuracy`.
    Examples with one `group` are one text, and stay in one fold. `weights` share a text among the codes that it was
    given. The code -1 stands for all rare codes, and is never given as an answer.
    """

    def __init__(
        self, examples: list[Any], codes: IntArray, groups: IntArray, weights: FloatArray, least_accuracy: float
    ) -> None:
        from sklearn.feature_extraction.text import TfidfTransformer
        from sklearn.linear_model import LogisticRegression

        self._weighers = [TfidfTransformer(sublinear_tf=True).fit(block) for block in examples]
        weighed = self._weighed(examples)
        self._seen = np.flatnonzero(weighed.getnnz(axis=0))
        inputs = weighed[:, self._seen]
        answers, scores = np.zeros(len(codes), np.int64), np.zeros((len(codes), 2))
        folds = np.random.default_rng(0).permutation(groups.max() + 1)[groups]
        folds %= FOLDS_IF_FEW if len(codes) < FEW_EXAMPLES else FOLDS
        for fold in np.unique(folds):
            held = folds == fold
            model = _fit(inputs[~held], codes[~held], weights[~held])
            answers[held], scores[held] = _answer(model, inputs[held])
        self._model = _fit(inputs, codes, weights)
        right = (answers == codes) & (answers >= 0)
        # Two made-up answers with no lead, one right and one wrong, keep the fit defined where all are right.
        self._calibration = LogisticRegression(C=10).fit(
            np.vstack([scores, [[-1, 0], [0, 0]]]), [*right, False, True], sample_weight=[*weights, 1, 1]
        )
        chance = self._calibration.predict_proba(scores)[:, 1] * (answers >= 0)
        self._threshold = _threshold(chance, right, weights, least_accuracy)
        answered = chance >= self._threshold
        self.accuracy = Accuracy(
            examples=len(np.unique(groups)),
            codes=len(np.unique(codes[codes >= 0])),
            answered_share=float(np.average(answered, weights=weights)),
            accuracy=float(np.average(right[answered], weights=weights[answered])) if answered.any() else np.nan,
            accuracy_if_all_answered=float(np.average(right, weights=weights)),
        )

    def predict(self, texts: list[Any]) -> IntArray:
        """The code of each text, or -1 where the model is unsure or has seen too little of the text."""
        inputs = self._weighed(texts)[:, self._seen]
        answers, scores = _answer(self._model, inputs)
        familiar = np.asarray(inputs.power(2).sum(axis=1)).ravel() >= LEAST_FAMILIAR
        return np.where(familiar & (self._calibration.predict_proba(scores)[:, 1] >= self._threshold), answers, -1)

    def _weighed(self, blocks: list[Any]) -> Any:
        parts = zip(self._weighers, blocks, _WEIGHTS, strict=True)
        return scipy.sparse.hstack(
            [weigher.transform(block) * weight for weigher, block, weight in parts], format="csr"
        )


def can_learn(codes: IntArray, groups: IntArray) -> bool:
    """Whether there are enough distinct texts, and at least two codes that more than one of them has."""
    common_codes = (np.bincount(codes[codes >= 0]) >= FEWEST_OF_A_CODE).sum()
    return bool(len(np.unique(groups)) >= FEWEST_EXAMPLES and common_codes >= 2)


@dataclass(frozen=True)
class _Linear:
    codes: IntArray
    coefficients: FloatArray  # features by codes
    intercepts: FloatArray


def _fit(inputs: Any, codes: IntArray, weights: FloatArray) -> _Linear:
    import warnings

    from sklearn.svm import LinearSVC

    if len(np.unique(codes)) < 2:
        return _Linear(codes[[0, 0]], np.zeros((inputs.shape[1], 2)), np.zeros(2))
    with warnings.catch_warnings():
        # Many codes for few examples, or a fit that stops early, show in the cross-validated accuracy.
        warnings.simplefilter("ignore")
        model = LinearSVC(C=3, dual=True, tol=0.01, random_state=0).fit(inputs, codes, sample_weight=weights)
    signs = np.array([-1, 1]) if len(model.classes_) == 2 else 1
    return _Linear(model.classes_, np.ascontiguousarray(model.coef_.T * signs), model.intercept_ * signs)


def _answer(model: _Linear, inputs: Any) -> tuple[IntArray, FloatArray]:
    """The best code of each text, and two columns: its score, and its lead over the next."""
    scores = inputs @ model.coefficients + model.intercepts
    second, best = np.partition(scores, -2, axis=1)[:, -2:].T
    return model.codes[scores.argmax(axis=1)], np.column_stack([best, best - second])


def _threshold(chance: FloatArray, right: BoolArray, weights: FloatArray, least_accuracy: float) -> float:
    """The least chance, from LEAST_CHANCE up, above which the answers reach the accuracy; infinite if none does."""
    for threshold in np.arange(LEAST_CHANCE, 1, 0.01):
        answered = chance >= threshold
        if answered.sum() >= 10 and np.average(right[answered], weights=weights[answered]) >= least_accuracy:
            return float(threshold)
    return np.inf
