"""Which job runs where, and which is to blame when an actor dies. Time and Ray are passed in."""

import math
from collections import OrderedDict

from workers.actor import BATCH_SECONDS, Answer
from workers.jobs import Failed, FailureKind, Finished, Job, JobId, Outcome
from workers.roster import Actors, Member, Roster

_LARGEST_BATCH = 200
# An actor gets its next batch early only if it is about to finish. Behind a longer job the
# round trip is negligible, and a waiting batch could have run elsewhere.
_PREFETCH_SECONDS = 0.5
# A new actor costs about this much, so a withdrawn job gets as long to end by itself.
WITHDRAWN_SECONDS = 2.0
_REMEMBERED_POINTS = 10_000


class Dispatcher:
    """Feeds a roster's actors from one queue.

    A dead actor may have held several jobs, or have died before its job began. So the first time,
    its jobs are only `lost` and become suspects. A suspect runs alone, and is blamed if that
    actor dies too.
    """

    def __init__(self, actors: Actors, roster: Roster) -> None:
        self._actors = actors
        self._roster = roster
        self._queue: OrderedDict[JobId, Job] = OrderedDict()
        self._sent: set[JobId] = set()
        # Sent, but no longer wanted, and since when.
        self._withdrawn: dict[JobId, float] = {}
        self._suspects: set[JobId] = set()
        self._point_seconds: dict[str, float] = {}
        self._model_seconds: dict[str, float] = {}
        self._outcomes: list[Outcome] = []

    @property
    def open_jobs(self) -> int:
        return len(self._queue) + len(self._sent) - len(self._withdrawn)

    def take_outcomes(self) -> list[Outcome]:
        outcomes, self._outcomes = self._outcomes, []
        return outcomes

    def submit(self, jobs: list[Job]) -> None:
        for job in jobs:
            if job.id in self._sent:
                self._withdrawn.pop(job.id, None)
            else:
                self._queue[job.id] = job

    def withdraw(self, ids: list[JobId], now: float) -> None:
        for job_id in ids:
            self._queue.pop(job_id, None)
            if job_id in self._sent:
                self._withdrawn.setdefault(job_id, now)

    def answered(self, member: Member, answers: list[Answer], now: float) -> None:
        assert member.greeting
        host, software = member.greeting["host"], member.greeting["software"]
        batch = member.batches.popleft()
        member.running_since = now
        if len(self._point_seconds) > _REMEMBERED_POINTS:
            self._point_seconds.clear()
        for job, answer in zip(batch, answers, strict=False):
            self._suspects.discard(job.id)
            if answer["error"] is not None:
                self._conclude(Failed(job, "raised", answer["error"]))
                continue
            self._point_seconds[job.point.key] = answer["wall_seconds"]
            self._model_seconds[job.point.model] = answer["wall_seconds"]
            self._conclude(Finished(job, answer["tally"], answer["cpu_seconds"], host, software))
        self._requeue(batch[len(answers) :])

    def died(self, member: Member, cause: str, *, with_its_node: bool) -> None:
        jobs = self._dismiss(member)
        blamed = not with_its_node and len(jobs) == 1 and jobs[0].id in self._suspects
        kind: FailureKind = "crashed" if blamed else "lost"
        for job in jobs:
            if not with_its_node:
                self._suspects.add(job.id)
            self._conclude(Failed(job, kind, cause))

    def kill_overdue(self, now: float) -> None:
        for member in self._roster.ready():
            if not member.batches:
                continue
            batch = member.batches[0]
            # No job of a batch starts later than BATCH_SECONDS after the first.
            if now - member.running_since > max(job.timeout for job in batch) + BATCH_SECONDS:
                self._kill_hung(member)
            elif all(now - self._withdrawn.get(job.id, now) > WITHDRAWN_SECONDS for job in batch):
                self._requeue(self._dismiss(member))

    def feed(self, now: float) -> None:
        if not self._queue:
            return
        members = self._roster.ready()
        share = math.ceil(len(self._queue) / max(1, len(members)))
        for member in members:
            if self._queue and not member.batches:
                member.running_since = now
                self._send(member, share)
        for member in members:
            if not self._queue or next(iter(self._queue)) in self._suspects:
                break
            if len(member.batches) == 1 and self._is_nearly_done(member, now):
                self._send(member, share)

    def _is_nearly_done(self, member: Member, now: float) -> bool:
        expected = sum(map(self._expected_seconds, member.batches[0]))
        return max(expected, now - member.running_since) < _PREFETCH_SECONDS

    def _expected_seconds(self, job: Job) -> float:
        """What the point's last chunk took, else the model's. Endless if it must run alone."""
        if job.id in self._suspects:
            return math.inf
        fallback = self._model_seconds.get(job.point.model, math.inf)
        return self._point_seconds.get(job.point.key, fallback)

    def _send(self, member: Member, share: int) -> None:
        batch: list[Job] = []
        seconds = 0.0
        for job in self._queue.values():
            seconds += self._expected_seconds(job)
            if batch and (seconds > BATCH_SECONDS / 2 or len(batch) >= min(share, _LARGEST_BATCH)):
                break
            batch.append(job)
        for job in batch:
            del self._queue[job.id]
            self._sent.add(job.id)
        member.batches.append(batch)
        self._actors.run(member.number, batch)

    def _kill_hung(self, member: Member) -> None:
        running = member.batches[0]
        jobs = self._dismiss(member)
        self._suspects.update(job.id for job in running)
        if len(running) == 1:
            hung = jobs.pop(0)
            self._conclude(Failed(hung, "hung", f"still running after {hung.timeout:g} s"))
        self._requeue(jobs)

    def _dismiss(self, member: Member) -> list[Job]:
        self._roster.dismiss(member)
        return [job for batch in member.batches for job in batch]

    def _recall(self, job: Job) -> bool:
        """Note that no actor holds the job any more. True if it is still wanted."""
        self._sent.remove(job.id)
        return self._withdrawn.pop(job.id, None) is None

    def _conclude(self, outcome: Outcome) -> None:
        if self._recall(outcome.job):
            self._outcomes.append(outcome)

    def _requeue(self, jobs: list[Job]) -> None:
        for job in reversed(jobs):
            if self._recall(job):
                self._queue[job.id] = job
                self._queue.move_to_end(job.id, last=False)
