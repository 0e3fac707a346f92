import os

import pytest

from tests.workbench import sample_jobs
from twintree_workbench.work import worker as worker_module
from twintree_workbench.work.messages import Setup
from twintree_workbench.work.undoing import Change, merged
from twintree_workbench.work.worker import Job, Worker


@pytest.fixture
def worker(qapp):
    worker = Worker()
    yield worker
    worker.close()


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)


def start(worker, function, **more):
    return worker.submit(Job(function, (), Setup(), **more))


def test_a_long_job_lets_others_in_and_stops_when_replaced(worker, wait):
    counted, answers, errors = [], [], []
    long_job = start(worker, sample_jobs.count_for_ever, partial=counted.append, key="count")
    wait(lambda: long_job.progress and counted)
    start(worker, sample_jobs.process_id, done=answers.append)
    wait(lambda: answers)
    assert answers[0] != os.getpid()
    start(worker, sample_jobs.refuse, failed=errors.append, key="count")
    heard = len(counted)
    wait(lambda: not worker.jobs)
    assert len(counted) == heard
    assert [str(error) for error in errors] == ["rules:3: Not like that."]


def test_jobs_that_were_waiting_survive_the_death_of_the_worker(worker, wait):
    errors, answers = [], []
    start(worker, sample_jobs.die, failed=errors.append)
    first = worker.pid
    start(worker, sample_jobs.process_id, done=answers.append)
    wait(lambda: answers)
    assert answers[0] != first
    assert "ended" in str(errors[0])


def test_stop_ends_a_job_that_does_not_listen(worker, wait, monkeypatch):
    monkeypatch.setattr(worker_module, "_MILLISECONDS_TO_OBEY", 50)
    job = start(worker, sample_jobs.ignore_cancelling, title="Sleeping")
    wait(lambda: job.started)
    worker.interrupt()
    wait(lambda: not worker.jobs)
    assert worker.pid is None


def test_undoing_keeps_lines_that_others_wrote_since():
    adding = Change("file", "a\nb\n", "a\nb\nc\n")
    assert merged(adding.inverse(), "new\na\nb\nc\nnewer\n") == "new\na\nb\nnewer\n"
    deleting = Change("file", "a\nb\nc\n", "a\nc\n")
    assert merged(deleting.inverse(), "a\nc\nnew\n") == "a\nb\nc\nnew\n"
