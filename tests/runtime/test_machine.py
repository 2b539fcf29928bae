import subprocess
import sys

import psutil
import pytest

from symrel.runtime import machine
from symrel.runtime.budget import Budget


def mounted(folder, membership, files):
    for name, text in {"cgroup": membership, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return str(folder / "cgroup"), str(folder)


def rooms(folder, membership, files):
    return sorted(machine._container_rooms(*mounted(folder, membership, files)))


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/pod/job\n", {"pod/cpu.max": "250000 100000\n", "pod/job/cpu.max": "max 100000\n"}, 3),
        ("0::/pod/job\n", {"pod/cpu.max": "250000 100000\n", "pod/job/cpu.max": "10000 100000\n"}, 1),
        ("5:cpu,cpuacct:/ab\n", {"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "50000\n"}, 4),
        ("5:cpu,cpuacct:/ab\n", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "50000\n"}, 64),
        ("0::/\n", {"cpu.max": "9900000 100000\n"}, 64),
        ("", {}, 64),
    ],
)
def test_the_threads_keep_to_the_containers_cpu_quota(tmp_path, monkeypatch, membership, files, cores):
    quota = machine._container_cores(*mounted(tmp_path, membership, files))
    monkeypatch.setattr(machine, "_container_cores", lambda: quota)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert Budget().threads == cores


def test_a_parent_group_limits_too_and_cached_files_are_room(tmp_path):
    files = {
        "pod/memory.max": "1000\n",
        "pod/memory.current": "700\n",
        "pod/memory.stat": "anon 500\nactive_file 50\ninactive_file 150\n",
        "pod/job/memory.max": "max\n",
    }
    assert rooms(tmp_path, "0::/pod/job\n", files) == [500]


def test_a_version_1_container_sees_its_own_group_at_the_root(tmp_path):
    files = {
        "memory/memory.limit_in_bytes": "1000\n",
        "memory/memory.usage_in_bytes": "400\n",
        "memory/memory.stat": "inactive_file 1\ntotal_inactive_file 100\ntotal_active_file 20\n",
    }
    assert rooms(tmp_path, "5:cpu,cpuacct:/docker/ab\n4:memory:/docker/ab\n", files) == [720]


def test_psutil_gives_the_same_answers_where_there_is_no_proc(monkeypatch):
    resident = machine.resident()
    monkeypatch.setattr(machine, "_text", lambda path: "")
    assert machine.resident() == pytest.approx(resident, rel=0.1)
    assert 0 < machine.default_memory_limit() <= machine.DEFAULT_SHARE * psutil.virtual_memory().total


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_the_default_memory_limit_respects_ulimit(flag):
    code = "from symrel.runtime.machine import default_memory_limit; print(default_memory_limit())"
    command = ["sh", "-c", f'ulimit {flag} 400000 && exec "$0" -c "$1"', sys.executable, code]
    assert 100e6 < float(subprocess.check_output(command)) < machine.DEFAULT_SHARE * 400_000 * 1024
