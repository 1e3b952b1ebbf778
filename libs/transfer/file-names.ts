/** Hidden files, a spreadsheet's lock files and what macOS adds to a zip are not data, whatever they end in. */
export function isDataFile(path: string): boolean {
  return (
    /\.(csv|tsv|tab|txt|json|jsonl|ndjson|xlsx?|xlsm|parquet)$/i.test(path) && !/(^|\/)(\.|~\$|__MACOSX\/)/.test(path)
  );
}

/** Only an empty file needs its name to tell its format: in JSON Lines it is no rows, and elsewhere a mistake. */
export function formatOfEmpty(path: string, size: number): 'jsonl' | undefined {
  return size === 0 && /\.(jsonl|ndjson)$/i.test(path) ? 'jsonl' : undefined;
}
