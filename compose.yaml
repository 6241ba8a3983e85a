# One server in front, workers behind it, and PostgreSQL between them:
#   POSTGRES_PASSWORD=... CHROMASCHED_API_KEY=... docker compose up --build --scale worker=4

x-database: &database
  CHROMASCHED_DATABASE: postgres://chromasched@postgres/chromasched
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

x-chromasched: &chromasched
  build: .
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    postgres:
      condition: service_healthy

services:
  server:
    <<: *chromasched
    command: [serve, --no-worker]
    environment:
      <<: *database
      CHROMASCHED_API_KEY: ${CHROMASCHED_API_KEY:?choose a key for callers}
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *chromasched
    command: [worker]
    environment: *database
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: "2"
          memory: 4G

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: chromasched
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=chromasched]
      interval: 2s
      retries: 30
    volumes: ["solves:/var/lib/postgresql/data"]

volumes:
  solves:
