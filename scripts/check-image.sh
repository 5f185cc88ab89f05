#!/usr/bin/env bash
# Builds the Dockerfile with no Docker engine and no image registry, and the example that derives from it, and has that
# image answer pinv on the native backend. It needs root, buildah, debootstrap, curl and npm. The base is Debian from
# debootstrap, with Node 24 added.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/with-service.sh
work=$(mktemp -d)
chmod 755 "$work"
image_pid=
clean_up() {
  [ -z "$image_pid" ] || kill "$image_pid" 2>/dev/null || true
  rm -rf --one-file-system "$work"
}
trap clean_up EXIT
export BUILDAH_ISOLATION=chroot
buildah() { command buildah --root "$work/storage" --runroot "$work/run" --storage-driver vfs "$@"; }

echo '== The base image'
debootstrap --variant=minbase --include=ca-certificates,libatomic1 bookworm "$work/base" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >"$work/debootstrap.log"
scripts/install-node.sh 24 "$work/node"
cp -a "$work/node" "$work/base/opt/node"
# The build reaches the registries as this machine does.
cp /etc/ssl/certs/ca-certificates.crt "$work/base/etc/ssl/certs/"
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base" /
buildah config --env NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt --env "npm_config_registry=$(npm config get registry)" \
  --env PATH=/opt/node/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit --quiet --rm --format docker "$base" numserve-base

echo '== The Dockerfile'
buildah build --format docker --build-arg BASE_IMAGE=localhost/numserve-base --tag numserve .
buildah build --format docker --build-arg BASE_IMAGE=localhost/numserve --tag derived examples/own-routine

echo '== Running it, as its own user and with no write access to its files'
container=$(buildah from derived)
config() { buildah inspect --type image derived | node -p "JSON.parse(fs.readFileSync(0)).Docker.config.$1"; }
mapfile -t entrypoint < <(config 'Entrypoint.join("\n")')
mapfile -t health_check < <(config 'Healthcheck.Test.slice(1).join("\n")')
port=$(free_port)
chmod -R a-w "$(buildah mount "$container")"/{tmp,var/tmp}
run() { buildah run --env HOST=127.0.0.1 --env "PORT=$port" --env NUMSERVE_BACKEND=native "$container" -- "$@"; }
run "${entrypoint[@]}" >"$work/service.log" &
runner=$!
curl --silent --fail --retry 60 --retry-connrefused --retry-delay 1 "http://127.0.0.1:$port/readyz" >/dev/null
image_pid=$(head -1 "$work/service.log" | node -p 'String(JSON.parse(fs.readFileSync(0)).pid)')
[ "$(stat --format=%u "/proc/$image_pid")" != 0 ]
run "${health_check[@]}"
run test ! -e node_modules/typescript
curl --silent --fail "http://127.0.0.1:$port/v1/info" | grep -o '"backend":"native","library":"[^"]*"'
# Large enough to go to a worker and to OpenBLAS: twice the identity, whose pseudo-inverse is half of it.
node -p 'JSON.stringify({ a: Array.from({ length: 100 }, (_, i) => Array.from({ length: 100 }, (_, j) => 2 * (i === j))) })' |
  curl --silent --fail --data-binary @- "http://127.0.0.1:$port/v1/linalg/pinv" >"$work/reply.json"
grep -q '^{"result":\[\[0.5,.*,0.5\]\],"rank":100}$' "$work/reply.json"
[ "$(curl --silent --fail "http://127.0.0.1:$port/v1/custom/rms" -d '{"x": [1, 7]}')" = '{"result":5}' ]
kill -TERM "$image_pid"
wait "$runner"
image_pid=
echo 'The image answered pinv on the native backend and its own routine, passed its health check, and exited with 0 on SIGTERM.'
