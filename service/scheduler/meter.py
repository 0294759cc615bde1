"""A recent rate, for work that arrives every millisecond or every hour."""

from collections import deque

# The rate is that of the last half minute. Slow work needs longer, to have enough readings.
SPAN_SECONDS = 30.0
FEWEST_READINGS = 32


class Meter:
    """It starts with the first arrival, so the time that workers take to start is left out.

    >>> meter = Meter()
    >>> for time in (100, 101, 102):
    ...     meter.add(time, 4)
    >>> meter.rate(102)
    4.0
    """

    def __init__(self) -> None:
        self._total = 0.0
        self._readings: deque[tuple[float, float]] = deque()

    def add(self, time: float, amount: float) -> None:
        self._total += amount
        if self._readings and self._readings[-1][0] == time:
            self._readings.pop()
        self._readings.append((time, self._total))
        while len(self._readings) > FEWEST_READINGS and self._readings[0][0] < time - SPAN_SECONDS:
            self._readings.popleft()

    def rate(self, time: float) -> float | None:
        if len(self._readings) < 2 or time <= self._readings[0][0]:
            return None
        start, total_at_start = self._readings[0]
        return (self._total - total_at_start) / (time - start)
