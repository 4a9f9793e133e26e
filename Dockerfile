# vidtwin with Debian's ffmpeg, for x64 and arm64. docs/nas.md shows how to use it.
FROM node:24-bookworm AS build
WORKDIR /opt/vidtwin
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm run build:addon
RUN npm prune --omit=dev --omit=optional --ignore-scripts

FROM node:24-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends ffmpeg \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/vidtwin
COPY --from=build /opt/vidtwin/package.json /opt/vidtwin/LICENSE ./
COPY --from=build /opt/vidtwin/bin bin
COPY --from=build /opt/vidtwin/dist dist
COPY --from=build /opt/vidtwin/build/Release/vidtwin.node build/Release/
COPY --from=build /opt/vidtwin/node_modules node_modules

# Whichever user owns the videos may write here. vidtwin keeps its own folders inside private.
RUN install -d -m 1777 /data
ENV HOME=/data XDG_CACHE_HOME=/data/cache XDG_DATA_HOME=/data/share
VOLUME /data
WORKDIR /data
USER node
ENTRYPOINT ["node", "/opt/vidtwin/bin/vidtwin.js"]
CMD ["scan", "/videos"]
