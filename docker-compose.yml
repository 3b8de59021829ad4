# docker compose up                  the worker; drop extracts into ./inbox, and edit ./config/lapse.json
# docker compose --profile bi up     also Metabase on http://127.0.0.1:3000; add /results/results.db as a SQLite database
# docker compose --profile postgres up   also a PostgreSQL that mirrors the results; docs/installing.md has its settings
services:
  worker:
    build:
      context: .
      dockerfile: src/LapsePipeline.Worker/Dockerfile
    # The worker moves files within ./inbox, so it runs as that directory's owner.
    user: "${WORKER_UID:-1000}:${WORKER_GID:-1000}"
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    # For a warehouse, a mirror, the API and a webhook. They come from the shell or from ./.env, and stay unset if neither has them.
    environment:
      - LAPSE_SOURCE_USER
      - LAPSE_SOURCE_PASSWORD
      - LAPSE_PUBLISH_USER
      - LAPSE_PUBLISH_PASSWORD
      - LAPSE_WORKER_TOKEN
      - LAPSE_WEBHOOK_TOKEN
    # For Worker.Listen.
    # ports:
    #   - "127.0.0.1:8717:8717"
    volumes:
      - data:/data
      - results:/results
      - ./inbox:/inbox
      - ./config:/config:ro

  # The worker does not wait for it, and catches it up once it answers. It will not start without a password.
  postgres:
    profiles: [postgres]
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_DB: lapse
      POSTGRES_USER: ${LAPSE_PUBLISH_USER:-}
      POSTGRES_PASSWORD: ${LAPSE_PUBLISH_PASSWORD:-}
    ports:
      - "127.0.0.1:5432:5432"
    volumes:
      - postgres:/var/lib/postgresql/data

  metabase:
    profiles: [bi]
    image: metabase/metabase:${METABASE_TAG:-latest}
    depends_on: [worker]
    restart: unless-stopped
    environment:
      MB_DB_FILE: /metabase/metabase.db
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - results:/results:ro
      - metabase:/metabase

volumes:
  data:
  results:
  metabase:
  postgres:
