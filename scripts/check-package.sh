#!/usr/bin/env bash
# Installs the package in empty folders, from its tarball and from its git URL, and uses it as a newcomer would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
source "$root/scripts/with-service.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

answers() {
  [ "$(curl --silent --fail "$NUMSERVE_URL/v1/linalg/pinv" -d '{"a": [[4]]}')" = '{"result":[[0.25]],"rank":1}' ]
  curl --silent --fail --location "$NUMSERVE_URL/" >/dev/null
  [ "$(curl --silent --fail "$NUMSERVE_URL/v1/custom/rms" -d '{"x": [1, 7]}')" = '{"result":5}' ]
}

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null)
for source in "$work"/numserve-*.tgz "git+file://$root"; do
  cd "$(mktemp -d -p "$work")"
  echo '{"type": "module"}' >package.json
  npm install --silent "$source" @types/node@20
  cp "$root/examples/own-routine/routines.js" .
  with_service npx --no-install numserve --routines ./routines.js -- answers
  cat >use.ts <<'TS'
import { createApp } from 'numserve';
import { declareRoutine, realArgument } from 'numserve/extend';
import { chooseBackend, linalg, ndArray, stats } from 'numserve/numeric';

declareRoutine({
  name: 'count',
  summary: 'The number of elements',
  arguments: { x: realArgument('The values.') },
  outputs: { result: 'Their number.' },
  run: ({ x }) => ({ result: x.data.length }),
});
const a = ndArray('float64', [1, 2], Float64Array.of(3, 4));
const app = await createApp({ workers: 1, logLevel: 'silent' });
const { statusCode } = await app.inject('/readyz');
await app.close();
console.log([statusCode, stats.mean(a).data[0], linalg.mnorm(a, {}, chooseBackend()).result?.data[0]].join());
TS
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --skipLibCheck use.ts
  [ "$(node use.js)" = 200,3.5,5 ]
  echo "The package works from $source"
done
