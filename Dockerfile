# tests/test_image.py runs these commands without Docker. So each path comes from ENV, and only
# the RUN that makes the user needs root.
FROM python:3.11-slim

ENV VIRTUAL_ENV=/opt/fishind
ENV PATH=$VIRTUAL_ENV/bin:$PATH
ENV NUMBA_CACHE_DIR=$VIRTUAL_ENV/kernels
ENV FISHIND_WORKSPACE=/workspace
ENV HOST=0.0.0.0
ENV PORT=8050

WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY requirements requirements
COPY assets assets
COPY data data
COPY fishind_app fishind_app
RUN python -m venv "$VIRTUAL_ENV" \
    && pip install --no-cache-dir --constraint requirements/dev.txt ".[cluster]"

# The kernels' folder stays writable, since another kind of processor needs its own.
RUN useradd --create-home --uid 1000 fishind \
    && install -d -o fishind -g fishind "$FISHIND_WORKSPACE" "$NUMBA_CACHE_DIR"
USER fishind
WORKDIR /home/fishind
RUN python -m fishind_app.assessment.precompiling

VOLUME $FISHIND_WORKSPACE
EXPOSE $PORT
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD python -c "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', $PORT); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"
# As process 1 it would ignore Docker's usual signal.
STOPSIGNAL SIGINT
CMD exec fishind serve --host "$HOST" --port "$PORT"
