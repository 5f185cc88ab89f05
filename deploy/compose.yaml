# docker compose -f deploy/compose.yaml up --build, then call http://127.0.0.1:8080
services:
  numserve:
    build: ..
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    depends_on: [redis]
    environment:
      NUMSERVE_API_KEYS: ${NUMSERVE_API_KEYS:-}
      # Three of HAProxy's checks.
      NUMSERVE_DRAIN_DELAY_MS: "3000"
      NUMSERVE_MAX_BODY_BYTES: 128MiB
      NUMSERVE_MAX_RESULT_BYTES: 256MiB
      NUMSERVE_MAX_JOB_BYTES: 1GiB
      NUMSERVE_REDIS_URL: redis://redis:6379
      NUMSERVE_TRUST_PROXY: uniquelocal
    # The drain delay and the shutdown timeout, and a little more.
    stop_grace_period: 75s
    deploy:
      replicas: 3
      resources:
        limits:
          cpus: "2"
          memory: 4g

  # It has no published port. Its memory is for the jobs' limit, and the results that may arrive past it.
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --maxmemory, 2gb, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ["jobs:/data"]

  haproxy:
    image: haproxy:2.8-alpine
    depends_on: [numserve]
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]

volumes:
  jobs:
