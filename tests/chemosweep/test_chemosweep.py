import subprocess
import sys


def test_importing_the_package_imports_nothing_heavy():
    script = (
        "import sys, chemosweep\n"
        "assert not {'numpy', 'httpx', 'click'} & set(sys.modules)\n"
        "from chemosweep import *\n"
        "assert callable(run) and issubclass(InputError, ValueError) and chemosweep.__version__\n"
        "assert not {'service', 'workers', 'matplotlib', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
