# From the top of the repository:
#   docker build -f deploy/Dockerfile --target cpu -t ludus .
#   docker build -f deploy/Dockerfile --target cuda -t ludus-cuda .

FROM debian:12-slim AS tools
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages build

FROM tools AS build-cpu
COPY . .
RUN scripts/build

FROM tools AS build-cuda
COPY . .
# LibTorch lands under /opt/ludus, where the module's run path finds it in the last stage too.
RUN XDG_CACHE_HOME=/opt scripts/build-cuda \
    && mkdir /libraries \
    && cp -a --parents /opt/ludus/torch-*/lib/python3*/site-packages/torch/lib \
        /opt/ludus/torch-*/lib/python3*/site-packages/nvidia /libraries

FROM debian:12-slim AS runtime
COPY scripts/install-packages /opt/ludus/
RUN /opt/ludus/install-packages run \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home ludus
ENV PATH=/opt/ludus:/usr/sbin:/usr/bin:/sbin:/bin
WORKDIR /data
ENTRYPOINT ["ludus"]

FROM runtime AS cuda
COPY --from=build-cuda /libraries/opt/ludus /opt/ludus
COPY --from=build-cuda /src/build-cuda/ludus /src/build-cuda/libludus_torch.so /opt/ludus/
# GKE mounts the driver under /usr/local/nvidia. NVIDIA's container runtime refuses to start the
# image with a driver that is too old for it.
ENV LD_LIBRARY_PATH=/usr/local/nvidia/lib64:/usr/local/nvidia/lib \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    NVIDIA_REQUIRE_CUDA="cuda>=13.0"
USER 10001

FROM runtime AS cpu
RUN /opt/ludus/install-packages run-cpu && rm -rf /var/lib/apt/lists/*
COPY --from=build-cpu /src/build/ludus /src/build/libludus_torch.so /opt/ludus/
USER 10001
