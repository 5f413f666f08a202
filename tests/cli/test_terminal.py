import errno
import shlex

import pytest

from pathlearn import InputError
from pathlearn.cli import terminal


def test_a_posix_shell_reads_a_command_back(monkeypatch):
    monkeypatch.setattr(terminal, "_IS_WINDOWS", False)
    words = ["pathlearn", "my runs/it's", "$HOME", "", 'a"b']
    assert shlex.split(terminal.command_line(*words)) == words


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"runs\arena-nnbf", r"runs\arena-nnbf"),
        (r"C:\My runs\a", r'"C:\My runs\a"'),
        ("C:\\My runs\\", r'"C:\My runs\\"'),
        ("R&D", '"R&D"'),
        ("nnbf,ppo", '"nnbf,ppo"'),
        ('title="a"', '"title=""a"""'),
        ("", '""'),
    ],
)
def test_windows_gets_double_quotes(monkeypatch, word, quoted):
    monkeypatch.setattr(terminal, "_IS_WINDOWS", True)
    assert terminal.command_line("pathlearn", word) == f"pathlearn {quoted}"


def test_only_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, tmp_path):
    def refuse(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "pipe").open("w") as pipe:
        pipe.write = refuse
        monkeypatch.setattr(terminal, "_IS_WINDOWS", True)
        terminal.say("unheard", pipe)
        monkeypatch.setattr(terminal, "_IS_WINDOWS", False)
        with pytest.raises(InputError, match="Invalid argument"):
            terminal.say("unheard", pipe)
