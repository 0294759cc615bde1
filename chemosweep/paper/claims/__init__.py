"""The paper's claims, each with the criterion that decides it."""

from chemosweep.paper.claims import (
    bands,
    coupling,
    lone_searcher,
    memory,
    minimal_models,
    repulsion,
)

_TOPICS = (lone_searcher, coupling, repulsion, memory, minimal_models, bands)
CLAIMS = sorted((each for topic in _TOPICS for each in topic.CLAIMS), key=lambda each: each.figure)
