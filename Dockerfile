# Tested with buildah on a stand-in for this base, and not with Docker: see docs/cluster.md.
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir "/source[all]" \
    && useradd --create-home --uid 1000 chemosweep

USER 1000
WORKDIR /home/chemosweep
EXPOSE 8000
ENTRYPOINT ["chemosweep"]
# Refuses to start without CHEMOSWEEP_TOKEN.
CMD ["serve", "--host", "0.0.0.0"]
