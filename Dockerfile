# labrig's command, for any of its services. The broker has an image of its own. See docs/containers.md.
ARG NODE_IMAGE=node:22-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /opt/labrig
COPY . .
# One step, so that no layer holds the build's tools. The modes are those of a checkout, which may be private.
RUN node scripts/build.js \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
  && mkdir /out \
  && mv package.json node_modules dist proto python examples /out \
  && chmod -R a+rX /out

FROM ${NODE_IMAGE}
# Debian's packages for a device's driver, such as libusb-1.0-0.
ARG PACKAGES=""
RUN if [ -n "$PACKAGES" ]; then \
    apt-get update && apt-get install -y --no-install-recommends $PACKAGES && rm -rf /var/lib/apt/lists/*; \
  fi \
  && ln -s /opt/labrig/dist/cli/main.js /usr/local/bin/labrig \
  && mkdir /data \
  && chown 1000:1000 /data
COPY --from=build /out /opt/labrig
# The default data folder is in the home folder, so even a start without --data records onto the volume.
ENV HOME=/data LABRIG_CACHE=/tmp/labrig
USER 1000:1000
WORKDIR /data
VOLUME /data
HEALTHCHECK --interval=15s --timeout=15s --start-period=60s CMD ["labrig", "status", "--local"]
ENTRYPOINT ["labrig"]
CMD ["--help"]
