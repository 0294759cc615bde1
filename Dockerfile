# Tested with buildah on a stand-in for this base, and not with Docker: see docs/cluster.md.
FROM python:3.11-slim AS base

# The wheel takes its version from git. Neither git nor the repository gets into the image.
FROM base AS builder
RUN apt-get update && apt-get install --yes --no-install-recommends git
COPY . /source
RUN pip wheel --no-cache-dir --no-deps --wheel-dir /wheel /source

FROM base
COPY --from=builder /wheel /wheel
RUN pip install --no-cache-dir "$(echo /wheel/*.whl)[all]" \
    && useradd --create-home --uid 1000 chemosweep

USER 1000
WORKDIR /home/chemosweep
EXPOSE 8000
ENTRYPOINT ["chemosweep"]
# Refuses to start without CHEMOSWEEP_TOKEN.
CMD ["serve", "--host", "0.0.0.0"]
