"""Finding the daemon, losing it, and interrupting its jobs."""

import concurrent.futures
import json
import signal
import subprocess
import sys
import time

import pytest

import cayleyd

# No machine proves this within the hour.
ENDLESS = "cayleyd.solve('topspin', *cayleyd.scramble('topspin:40,4', seed=1), strategy='optimal', time=3600, "


def jobs(*flags):
    return json.loads(subprocess.check_output(["cayleyctl", "job", "list", "--json", *flags]))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_folder_has_its_own_daemon_which_is_started_again(tmp_path):
    client = cayleyd.Client(state_dir=tmp_path)
    with pytest.raises(cayleyd.DaemonError, match="no daemon"):
        client.status()
    try:
        job = client.solve("lrx", [2, 1, 3], time=30).job
        before = client.status()
        assert before["state_dir"] == str(tmp_path)
        assert cayleyd.Client(socket=before["socket"]).watch(job).path == ["X"]
        client.stop()
        assert client.watch(job).path == ["X"]
        assert client.status()["pid"] != before["pid"]
    finally:
        client.stop()


def test_a_named_socket_starts_no_daemon(tmp_path, monkeypatch):
    cayleyd.solve("lrx", [2, 1, 3], time=30)
    monkeypatch.setenv("CAYLEYD_SOCKET", str(tmp_path / "none"))
    with pytest.raises(cayleyd.DaemonError, match="no daemon is running at"):
        cayleyd.solve("lrx", [2, 1, 3])


def test_a_terminal_sees_progress_and_an_interrupt_cancels():
    # A process that a shell starts in the background inherits a SIGINT that is ignored.
    as_in_a_terminal = "signal.signal(signal.SIGINT, signal.default_int_handler)"
    script = f"import cayleyd, signal\n{as_in_a_terminal}\n{ENDLESS}progress=True)"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as child:
        assert any("best" in line and "at least" in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        last_words = child.stderr.read()
    job = jobs()[0]
    assert job["state"] == "cancelled"
    assert f"Interrupted: job {job['job']} is cancelled" in last_words
    with pytest.warns(cayleyd.Note, match="cancelled"):
        assert cayleyd.verify("topspin", *cayleyd.scramble("topspin:40,4", seed=1), cayleyd.watch(job["job"]))


def test_a_batch_outlives_a_restart_and_keeps_its_rows_when_cancelled(tmp_path):
    client = cayleyd.Client(state_dir=tmp_path)
    folder = f"--state-dir={tmp_path}"
    states = [[2, 1, 3, 4, 5, 6], *cayleyd.scramble("topspin:40,4", seed=1)]
    subprocess.run(["cayleyctl", "start", folder], check=True)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        try:
            running = pool.submit(client.batch, "topspin", states, strategy="optimal", time=3600)
            wait_for(lambda: any(job.get("tally") for job in jobs(folder)))
            job = jobs(folder)[0]["job"]
            client.stop()
            subprocess.run(["cayleyctl", "job", "cancel", job, folder], check=True)  # which starts it again
            with pytest.raises(cayleyd.Cancelled):
                running.result()
            with pytest.warns(cayleyd.Note, match="cancelled"):
                assert client.watch(job)[0].optimal
            with pytest.warns(cayleyd.Note), pytest.raises(cayleyd.Cancelled, match="left as it was"):
                client.watch(job).save(tmp_path / "paths.csv")
            assert not (tmp_path / "paths.csv").exists()
        finally:
            client.stop()


def test_a_batch_that_is_cancelled_while_it_improves_is_saved(tmp_path):
    states = subprocess.check_output(["cayleyctl", "scramble", "-p", "topspin:40,4", "--count=2", "--seed=1"])
    command = ["cayleyctl", "batch", "-p", "topspin", "-", "--total-time=1h", "--detach"]
    job = subprocess.check_output(command, input=states).decode().strip()
    try:
        wait_for(lambda: jobs()[0]["budget"].get("phase") == "improving")
    finally:
        subprocess.run(["cayleyctl", "job", "cancel", job], check=True)
    with pytest.warns(cayleyd.Note, match="cancelled"):
        batch = cayleyd.watch(job)
    batch.save(tmp_path / "paths.csv", "kaggle:santa")
    lines = (tmp_path / "paths.csv").read_text().split()
    assert batch.solved == 2
    assert lines == ["id,moves", *(f"{row.id},{'.'.join(row.path)}" for row in batch)]
