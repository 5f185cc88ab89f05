# Source this for `with_service COMMAND... -- CHECK...`: starts the service on a free port, runs CHECK with its address
# in NUMSERVE_URL, and stops it.
with_service() (
  local command=() log pid=
  while [ "$1" != -- ]; do command+=("$1"); shift; done
  shift
  log=$(mktemp)
  trap '[ -z "$pid" ] || kill "$pid"; wait; rm "$log"' EXIT
  PORT=0 HOST=127.0.0.1 LOG_LEVEL=warn "${command[@]}" >"$log" &
  for _ in $(seq 600); do
    grep -q 'listening at' "$log" && break
    kill -0 $! || exit 1
    sleep 0.1
  done
  # The command may be a wrapper, such as npx; the log has the service's own process.
  pid=$(grep -o -m1 '"pid":[0-9]*' "$log" | cut -d: -f2)
  NUMSERVE_URL=$(grep -o -m1 'http://[0-9.:]*' "$log") "$@"
)

free_port() {
  node -e 'const probe = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${probe.address().port}`); probe.close(); })'
}
