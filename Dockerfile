FROM node:22-slim AS leaflet
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=leaflet /src/node_modules/leaflet/LICENSE /src/node_modules/leaflet/dist/leaflet.css /src/node_modules/leaflet/dist/leaflet.js viewer/static/leaflet/
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /densitile ./cmd/densitile && scripts/credits > /CREDITS && mkdir /empty

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /densitile /CREDITS /
COPY --from=build --chown=65534:65534 /empty /tmp
USER 65534:65534
ENV DENSITILE_LISTEN=:8080
EXPOSE 8080
ENTRYPOINT ["/densitile"]
CMD ["serve", "/data"]
