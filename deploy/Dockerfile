# From the top of the repository:
#   docker build -f deploy/Dockerfile --target cpu -t ludus .
#   docker build -f deploy/Dockerfile --target cuda -t ludus-cuda .

FROM debian:12-slim AS build-cpu
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages build
COPY . .
RUN scripts/build

# The image for GPUs is PyTorch with the Python package, whose module is compiled here already.
FROM debian:13-slim AS python
COPY scripts/install-packages /opt/
RUN /opt/install-packages venv && rm -rf /var/lib/apt/lists/*
ENV PATH=/opt/ludus/bin:/usr/sbin:/usr/bin:/sbin:/bin XDG_CACHE_HOME=/opt/ludus/cache

FROM python AS build-cuda
RUN /opt/install-packages compilers
COPY . /src
RUN python3 -m venv /opt/ludus \
    && pip install --no-cache-dir torch==2.16.0 'cuda-toolkit[crt,cccl]==13.2.2' /src \
    && ludus doctor

FROM python AS cuda
COPY --from=build-cuda /opt/ludus /opt/ludus
RUN useradd --uid 10001 --home-dir /data --create-home ludus
# GKE mounts the driver under /usr/local/nvidia. NVIDIA's container runtime refuses to start the
# image with a driver that is too old for it.
ENV LD_LIBRARY_PATH=/usr/local/nvidia/lib64:/usr/local/nvidia/lib \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    NVIDIA_REQUIRE_CUDA="cuda>=13.0"
WORKDIR /data
ENTRYPOINT ["ludus"]
USER 10001

FROM debian:12-slim AS cpu
COPY scripts/install-packages /opt/ludus/
RUN /opt/ludus/install-packages run \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home ludus
COPY --from=build-cpu /src/build/ludus /src/build/libludus_torch.so /opt/ludus/
ENV PATH=/opt/ludus:/usr/sbin:/usr/bin:/sbin:/bin
WORKDIR /data
ENTRYPOINT ["ludus"]
USER 10001
