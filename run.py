"""Set up a private environment in .venv, then open the first notebook or run the tests.

python run.py            JupyterLab, on the first notebook
python run.py test       pytest, the notebooks under nbval, and the browser tests
python run.py notebooks  run the notebooks again, and store their outputs
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
READ_AT_INSTALL = "pyproject.toml", "nyqwidget/app/labextension/package.json"


def install(extras: str) -> None:
    """Install the checkout, unless that has been done with these very files."""
    content = b"".join((ROOT / name).read_bytes() for name in READ_AT_INSTALL)
    digest = hashlib.sha256(content + extras.encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{digest[:12]}"
    if stamp.exists():
        return
    print("Installing into .venv; this takes a minute or two, once.", flush=True)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    command = [
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--editable",
        f".{extras}",
    ]
    if subprocess.call(command, cwd=ROOT):
        sys.exit("The installation failed; pip says why above.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file must explain itself to an old Python)
        sys.exit("nyqwidget needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        command = [
            "pytest",
            "--nbval",
            "--nbval-current-env",
            "-n2",
            "--dist=loadfile",
            "-m",
            "not hosts",  # they are slow, and a later -m overrides this
            *arguments[1:],
        ]
    elif arguments == ["notebooks"]:
        install("[test]")
        command = ["notebooks.regenerate"]
    else:
        install("")
        command = ["nyqwidget.command", "course", "notebooks", *arguments]
    environment = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"}
    if os.name == "posix":  # hand over, so that Ctrl-C and signals reach the server itself
        os.chdir(ROOT)
        os.execve(PYTHON, [PYTHON, "-m", *command], environment)
    return subprocess.call([PYTHON, "-m", *command], cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
