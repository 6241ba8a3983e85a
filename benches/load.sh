#!/usr/bin/env bash
# Ten-job solves a second, and the server's memory after each round. Needs wrk and curl; stays on loopback.
#   cargo build --release && benches/load.sh [BINARY] [SECONDS_A_ROUND]
set -euo pipefail
binary=$(realpath "${1:-target/release/chromasched}")
seconds=${2:-10}
request=$(realpath "$(dirname "$0")/../examples/max-coloring.json")

folder=$(mktemp -d)
"$binary" serve --bind 127.0.0.1:0 --database "sqlite://$folder/solves.db" 2>"$folder/log" &
server=$!
trap 'kill "$server"; wait "$server"; rm -r "$folder"' EXIT
sleep 1
url="http://$(grep -o -m 1 '127.0.0.1:[0-9]*' "$folder/log")/v1/max-coloring"
curl --silent --fail --data-binary "@$request" "$url" | grep -o '"status":"optimal"'

echo "wrk.method, wrk.body = 'POST', io.open('$request'):read('*a')" >"$folder/post.lua"
for round in 1 2 3; do
  echo "round $round"
  wrk --threads 1 --connections 32 --duration "${seconds}s" --latency --script "$folder/post.lua" "$url" |
    grep -E '50%|99%|Requests/sec|Non-2xx|errors'
  grep VmRSS "/proc/$server/status"
done
echo "answers that were not optimal: $(grep '"route"' "$folder/log" | grep -c -v '"outcome":"optimal"')"
