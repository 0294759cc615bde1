# Not yet run under a Docker engine: see docs/cluster.md, which also shows how to set the secrets.
name: chemosweep

x-ray-node: &ray-node
  build: .
  init: true
  restart: unless-stopped
  # Ray's object store takes 100 MB of shared memory, and Docker's default is 64.
  shm_size: 256mb

x-timing: &timing
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

services:
  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: chemosweep
      POSTGRES_DB: chemosweep
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *timing
      test: [CMD, pg_isready, --host, db, --username, chemosweep]

  head:
    <<: *ray-node
    command: [head, --host, head]
    environment:
      RAY_AUTH_TOKEN: &ray-token ${RAY_AUTH_TOKEN:?set it in .env}
    healthcheck:
      <<: *timing
      test: [CMD, python, -c, "import socket; socket.create_connection(('head', 6379), 5)"]

  worker:
    <<: *ray-node
    command: [worker, --ray, head, --cpus, "${WORKER_CPUS:-1}"]
    environment:
      RAY_AUTH_TOKEN: *ray-token
    depends_on:
      head: {condition: service_healthy}
    healthcheck:
      <<: *timing
      test:
        - CMD
        - python
        - -c
        - >-
          import psutil;
          assert any(c.status == 'ESTABLISHED' and c.raddr.port == 6379
          for c in psutil.net_connections()), 'not connected to the head'

  service:
    <<: *ray-node
    command: [serve, --host, 0.0.0.0, --ray, head]
    environment:
      CHEMOSWEEP_DB: postgresql://chemosweep@db/chemosweep
      CHEMOSWEEP_TOKEN: ${CHEMOSWEEP_TOKEN:?set it in .env}
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      RAY_AUTH_TOKEN: *ray-token
    ports:
      - "${PUBLISH_ON:-127.0.0.1}:8000:8000"
    depends_on:
      db: {condition: service_healthy}
    healthcheck:
      <<: *timing
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/healthz', trust_env=False).raise_for_status()"]

volumes:
  database:
