# Every image is one static program. "make images" builds each from Go modules into a folder of its
# own, which is the context.
FROM scratch
COPY app probe /
COPY --chown=65532:65532 data /data
USER 65532:65532
ENTRYPOINT ["/app"]
