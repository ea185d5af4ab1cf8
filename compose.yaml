# The dashboard, two workers and Redis. docs/deployment.md says what to put in .env.
name: fishind

x-settings: &settings
  FISHIND_REDIS: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  FISHIND_RESULTS_MB: ${FISHIND_RESULTS_MB:-1000}
  FISHIND_FIGURES_MB: ${FISHIND_FIGURES_MB:-200}
  FISHIND_RUN_MB: ${FISHIND_RUN_MB:-2000}
  FISHIND_THREADS: ${FISHIND_THREADS:-}

x-fishind: &fishind
  build: .
  init: true
  restart: unless-stopped
  volumes:
    - workspace:/workspace
  depends_on:
    redis:
      condition: service_healthy

services:
  dashboard:
    <<: *fishind
    environment:
      <<: *settings
      FISHIND_ANALYST_PASSWORD: ${FISHIND_ANALYST_PASSWORD:?set it in .env}
      FISHIND_PARTICIPANT_PASSWORD: ${FISHIND_PARTICIPANT_PASSWORD:-}
      FISHIND_URL: ${FISHIND_URL:-}
      FISHIND_JOBS_AT_ONCE: ${WORKERS:-2}
      FISHIND_JOBS_WAITING: ${FISHIND_JOBS_WAITING:-40}
    ports:
      - 127.0.0.1:8050:8050 # for a proxy on this machine

  worker:
    <<: *fishind
    command: fishind worker
    cpu_shares: 128 # of the usual 1,024: a low priority does not reach outside its container
    environment: *settings
    healthcheck:
      disable: true # the image's is for the dashboard
    deploy:
      replicas: ${WORKERS:-2}

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    # fishind keeps its caches within their own limits. Redis evicts nothing, so it cannot drop a
    # queued job, and saves nothing, since all that it holds can be made again.
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
      - --maxmemory
      - ${REDIS_MEMORY:-3gb}
      - --maxmemory-policy
      - noeviction
      - --proto-max-bulk-len
      - 1gb
      - --save
      - ""
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s

volumes:
  workspace:
