# An example for a NAS. docs/nas.md explains the variables, which go in a file named .env beside this one.
name: vidtwin

x-videos: &videos
  type: bind
  source: ${VIDEOS:?set VIDEOS to the folder of your videos}
  target: /videos
  read_only: ${VIDEOS_READ_ONLY:-true}

x-vidtwin: &vidtwin
  build: .
  user: ${PUID:-1000}:${PGID:-1000}
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  environment:
    VIDTWIN_REDIS_PASSWORD: ${REDIS_PASSWORD:-}
  volumes: [*videos, 'data:/data']

services:
  # Any command: docker compose run --rm vidtwin scan /videos
  vidtwin:
    <<: *vidtwin
    profiles: [command]

  review:
    <<: *vidtwin
    command: review /videos --host 0.0.0.0 --port 8400 --allow-host ${NAS_NAME:-localhost} --quarantine /videos/quarantine
    ports: ['${LISTEN:-127.0.0.1}:8400:8400']

  worker:
    <<: *vidtwin
    profiles: [workers]
    command: worker --redis ${REDIS_URL:-redis://redis:6379} --root /videos
    volumes: [*videos]
    restart: unless-stopped

  redis:
    image: redis:7
    profiles: [workers]
    user: redis
    command: [redis-server, --save, '', --appendonly, 'no', --requirepass, '${REDIS_PASSWORD:-}']
    # For workers on other machines, set REDIS_PASSWORD and then publish the port:
    # ports: ['6379:6379']
    restart: unless-stopped

volumes:
  data:
