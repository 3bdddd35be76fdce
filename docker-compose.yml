# docker compose up
# FSSPNET_SCENARIO=my.toml FSSPNET_WORKERS=5 docker compose up --exit-code-from coordinator
#
# docs/compose.md lists the variables. Runs appear in ./runs.

x-node: &node
  build:
    context: .
    args:
      BASE_IMAGE: ${FSSPNET_BASE_IMAGE:-python:3.12-slim}
  # Root only until the entrypoint has become the owner of /work, so that the logs are theirs.
  user: root
  cap_drop: [ALL]
  cap_add: [SETUID, SETGID]
  security_opt:
    - no-new-privileges:true
    - label:disable # SELinux would otherwise deny the mounted folder, unless it were relabelled.
  networks: [squad]
  environment:
    FSSPNET_COMPOSE: "1"
    FSSPNET_AUTOMATON: ${FSSPNET_AUTOMATON:-}
    FSSPNET_DIR: ${FSSPNET_DIR:-}
    FSSPNET_RETRIES: ${FSSPNET_RETRIES:-}
    FSSPNET_SCENARIO: ${FSSPNET_SCENARIO:-}
    FSSPNET_TOPOLOGY: ${FSSPNET_TOPOLOGY:-}
    FSSPNET_WORKERS: ${FSSPNET_WORKERS:-}

x-folder: &folder
  type: bind
  source: ${FSSPNET_DIR:-.}
  target: /work
  # This is the default propagation. Stating it makes Compose 2 refuse a missing folder, which it
  # would otherwise create as root. So would `create_host_path: false`, but version 1 rejects that.
  bind: {propagation: rprivate}

services:
  coordinator:
    <<: *node
    command: >-
      coordinator --workers ${FSSPNET_WORKERS:-3}
      --listen 0.0.0.0 --secret-file /var/lib/fsspnet/secret ${FSSPNET_FLAGS:-}
    volumes:
      - *folder
      - secret:/var/lib/fsspnet

  worker:
    <<: *node
    command: worker --connect coordinator --secret-file /var/lib/fsspnet/secret
    depends_on: [coordinator]
    deploy:
      replicas: ${FSSPNET_WORKERS:-3}
    volumes:
      - {<<: *folder, read_only: true}
      - secret:/var/lib/fsspnet

networks:
  squad:
    internal: true

volumes:
  secret: {} # The coordinator draws a new one into it for each run.
