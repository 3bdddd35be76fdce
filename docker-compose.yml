# docker compose up
# FSSPNET_SCENARIO=my.toml FSSPNET_WORKERS=5 docker compose up --exit-code-from coordinator
#
# docs/distributed.md lists the variables. Runs appear in ./runs.

x-node: &node
  build:
    context: .
    args:
      BASE_IMAGE: ${FSSPNET_BASE_IMAGE:-python:3.12-slim}
  # Root only until the entrypoint has become the owner of /work, so that the logs are theirs.
  user: root
  cap_drop: [ALL]
  cap_add: [SETUID, SETGID]
  security_opt: ["no-new-privileges:true"]
  networks: [squad]

services:
  coordinator:
    <<: *node
    command: >-
      coordinator "${FSSPNET_SCENARIO:-torus}" --workers ${FSSPNET_WORKERS:-3}
      --listen 0.0.0.0 --secret-file /var/lib/fsspnet/secret ${FSSPNET_FLAGS:-}
    volumes:
      - ${FSSPNET_DIR:-.}:/work
      - secret:/var/lib/fsspnet

  worker:
    <<: *node
    command: >-
      worker --connect coordinator --secret-file /var/lib/fsspnet/secret
      "--automaton=${FSSPNET_AUTOMATON:-}"
    deploy:
      replicas: ${FSSPNET_WORKERS:-3}
    volumes:
      - ${FSSPNET_DIR:-.}:/work:ro
      - secret:/var/lib/fsspnet

networks:
  squad:
    internal: true

volumes:
  secret: {} # The first container to start draws a random secret into it.
