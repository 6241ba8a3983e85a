FROM rust:1.95-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry --mount=type=cache,target=/src/target \
    cargo build --release --locked \
    && install -D --strip target/release/chromasched /image/usr/local/bin/chromasched
# The image is the binary, the C libraries that it links, the public authorities for TLS, and a name for its user.
RUN ldd /image/usr/local/bin/chromasched | grep -o '/[^ ]*' | xargs cp --parents --dereference -t /image \
    && install -D -m 644 LICENSE /image/usr/share/doc/chromasched/LICENSE \
    && install -D -m 644 /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/ca-certificates.crt \
    && mkdir /data \
    && echo 'chromasched:x:65532:65532::/data:/sbin/nologin' > /image/etc/passwd

FROM scratch
LABEL org.opencontainers.image.title="chromasched" \
      org.opencontainers.image.description="Schedules conflicting work by colouring graphs" \
      org.opencontainers.image.licenses="MIT"
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /data /data
ENV PATH=/usr/local/bin \
    CHROMASCHED_BIND=0.0.0.0:8080 \
    CHROMASCHED_DATABASE=sqlite:///data/chromasched.db
USER 65532:65532
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["chromasched", "health"]
ENTRYPOINT ["chromasched"]
CMD ["serve"]
