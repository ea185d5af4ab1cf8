import gzip
import re
import subprocess
import sys

from fishind_app.web.access.settings import Access
from fishind_app.web.app import create_app
from fishind_app.web.jobs import JobManager


def test_libraries_cross_a_network_packed_and_nothing_else_does(store):
    app = create_app(store.workspace, JobManager(store.workspace), Access("for the analysts"))
    client, accepts = app.server.test_client(), {"Accept-Encoding": "gzip"}
    client.post("/sign-in", data={"password": "for the analysts"})
    page = client.get("/", headers=accepts)
    assert page.content_encoding is None

    library = re.search(r'"(/_dash-component-suites/[^"]*renderer\.v[^"]*)"', page.text)[1]
    plain, packed = client.get(library), client.get(library, headers=accepts)
    assert gzip.decompress(packed.data) == plain.data and len(packed.data) < len(plain.data) / 2
    assert (
        client.head(re.search(r'rel="preload"[^>]*href="(.*?)"', page.text)[1]).status_code == 200
    )

    dated = re.search(r'"(/assets/saving\.js\?m=.*?)"', page.text)[1]
    assert client.get(dated).cache_control.max_age
    assert client.get("/assets/saving.js").cache_control.no_cache


STARTING = """
import sys, threading, fishind_app.web.server
print(*sys.modules)
import fishind_app.web.job_template
print(threading.active_count())
"""


def test_the_server_starts_without_scipys_slow_parts_and_jobs_fork_from_one_thread():
    *loaded, threads = subprocess.check_output([sys.executable, "-c", STARTING], text=True).split()
    assert not {"scipy.optimize", "scipy.interpolate", "scipy.stats", "statsmodels"} & {*loaded}
    assert threads == "1"
