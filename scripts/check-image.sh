#!/usr/bin/env bash
# Builds the Dockerfile with no Docker engine and no image registry, and has the image answer pinv on the native backend.
# It needs root, buildah, debootstrap, curl and npm. The base is Debian from debootstrap, with Node 24 from npm.
set -euo pipefail
cd "$(dirname "$0")/.."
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
npm install --prefix "$work/node" --ignore-scripts --silent "node-linux-$(node -p process.arch)@24" npm@11
install "$work"/node/node_modules/node-linux-*/bin/node "$work/base/usr/local/bin/node"
cp -r "$work/node/node_modules/npm" "$work/base/usr/local/lib/npm"
ln -s ../lib/npm/bin/npm-cli.js "$work/base/usr/local/bin/npm"
# The build reaches the registries as this machine does.
cp /etc/ssl/certs/ca-certificates.crt "$work/base/etc/ssl/certs/"
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base" /
buildah config --env NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt --env "npm_config_registry=$(npm config get registry)" \
  --env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit --quiet --rm --format docker "$base" numserve-base

echo '== The Dockerfile'
buildah build --format docker --build-arg BASE_IMAGE=localhost/numserve-base --tag numserve .

echo '== Running it, as its own user and with no write access to its files'
container=$(buildah from numserve)
config() { buildah inspect --type image numserve | node -p "JSON.parse(fs.readFileSync(0)).Docker.config.$1"; }
mapfile -t entrypoint < <(config 'Entrypoint.join("\n")')
mapfile -t health_check < <(config 'Healthcheck.Test.slice(1).join("\n")')
port=$(node -e 'const probe = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${probe.address().port}`); probe.close(); })')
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
kill -TERM "$image_pid"
wait "$runner"
image_pid=
echo 'The image answered pinv on the native backend, passed its health check, and exited with 0 on SIGTERM.'
