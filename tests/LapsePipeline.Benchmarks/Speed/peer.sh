#!/usr/bin/env bash
# The second peer: DuckDB loads, counts and stores, and R fits. It prints each fit's alpha, as peer.R does.
#   bash peer.sh CUT_OFF [FILE]    without a file, it recomputes from peer.duckdb
set -euo pipefail

if [ $# -gt 1 ]; then
  rm -f peer.duckdb
  branch=$(head -1 "$2" | grep -q branch || echo ", 0 AS branch")
  duckdb peer.duckdb "
    CREATE TABLE policies AS SELECT * $branch FROM '$2';
    SELECT error('An id is repeated.') FROM policies GROUP BY policy_id HAVING count(*) > 1" >/dev/null
fi

duckdb -bail peer.duckdb "SET VARIABLE cut_off = DATE '$1'" ".read study.sql"
Rscript peer.R counted lives.csv
duckdb peer.duckdb "CREATE OR REPLACE TABLE percentiles AS FROM 'percentiles.csv'"
