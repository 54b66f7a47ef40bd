FROM python:3.11.14-slim-bookworm AS build
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends binutils
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY app ./app
# `embeddings` adds the learner `embedding`.
ARG EXTRAS=""
RUN python -m venv /opt/epredict \
    && /opt/epredict/bin/pip install --no-cache-dir --no-compile --constraint constraints.txt ".${EXTRAS:+[$EXTRAS]}" \
    && /opt/epredict/bin/pip uninstall --yes pip setuptools
WORKDIR /opt/epredict/lib/python3.11/site-packages
# The service never runs the libraries' tests, compiles against them, or debugs their native code.
RUN find . -type d -name tests -prune -exec rm -r {} + \
    && find . -type f -regex '.*\.\(pyi\|pyx\|pxd\|h\|c\|cpp\|a\)' -delete \
    && find . -type f -name '*.so' -size +2M -not -path './*.libs/*' -exec strip --strip-unneeded {} + \
    && python -m compileall -q -j 0 .

FROM python:3.11.14-slim-bookworm
RUN useradd --uid 10001 --create-home epredict && install -d -o epredict -g epredict /data
COPY --from=build /opt/epredict /opt/epredict
# Compiled code depends on the processor, so it is cached on the volume and not in the image.
ENV PATH="/opt/epredict/bin:$PATH" \
    EPREDICT_HOST=0.0.0.0 \
    EPREDICT_PORT=8000 \
    EPREDICT_DATA_DIR=/data \
    HF_HOME=/data/encoders \
    NUMBA_CACHE_DIR=/data/compiled
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=90s \
    CMD ["python", "-c", "import os, urllib.request as web; web.urlopen('http://127.0.0.1:' + os.environ['EPREDICT_PORT'] + '/readyz')"]
CMD ["epredict", "serve"]
