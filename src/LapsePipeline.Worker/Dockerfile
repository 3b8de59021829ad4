# Build from the repository's root: docker build -f src/LapsePipeline.Worker/Dockerfile .
# .ci/shipping runs the publish, entry and health commands below as they stand here, so keep each on one line.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/LapsePipeline.Worker --use-current-runtime -p:PublishReadyToRun=true -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# Open to any user id, so that the container can run as the owner of a mounted inbox.
RUN mkdir /config && mkdir -m 0777 /data /results /inbox && ln -s /app/lapse /usr/local/bin/lapse
ENV LAPSE_DataDirectory=/data LAPSE_Worker__ResultsDirectory=/results LAPSE_Worker__Inbox=/inbox
WORKDIR /config
USER 1654
HEALTHCHECK --interval=5m --timeout=60s --start-period=30s CMD ["/app/lapse", "status", "--check"]
ENTRYPOINT ["/app/lapse"]
CMD ["serve"]
