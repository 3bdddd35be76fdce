ARG BASE_IMAGE=python:3.12-slim

FROM ${BASE_IMAGE} AS build
COPY . /source
RUN python3 -m venv /opt/fsspnet && /opt/fsspnet/bin/pip install --no-cache-dir /source

FROM ${BASE_IMAGE}
COPY --from=build /opt/fsspnet /opt/fsspnet
COPY docker/entrypoint.py /opt/fsspnet/
RUN useradd --create-home fsspnet \
    && install -d -o fsspnet /work \
    && install -d -m 1777 /var/lib/fsspnet \
    && chmod a+r /opt/fsspnet/entrypoint.py
ENV PATH=/opt/fsspnet/bin:$PATH PYTHONUNBUFFERED=1 PYTHONDONTWRITEBYTECODE=1
USER fsspnet
WORKDIR /work
ENTRYPOINT ["python3", "/opt/fsspnet/entrypoint.py"]
CMD ["--help"]
