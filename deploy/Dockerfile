# From the top of the checkout: docker build -f deploy/Dockerfile -t crankwatch .
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/crankwatch && /opt/crankwatch/bin/pip install --no-cache-dir .

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --home-dir /var/lib/crankwatch crankwatch \
    && install -d -o crankwatch -g crankwatch -m 700 /var/lib/crankwatch
COPY --from=build /opt/crankwatch /opt/crankwatch
ENV PATH=/opt/crankwatch/bin:$PATH
ENV CRANKWATCH_CONFIG=/etc/crankwatch/ship.toml
ENV OPENBLAS_NUM_THREADS=1
USER 10001:10001
WORKDIR /var/lib/crankwatch
VOLUME /var/lib/crankwatch
EXPOSE 8080
# Not urllib, which would send this through a proxy named in the environment.
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8080); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["crankwatch"]
CMD ["run"]
