export interface OutputOptions {
  readonly json?: boolean;
}

export type Cell = string | number | boolean | null | undefined;

/** Results go to standard output, and under `--json` nothing else does. A string `result` is JSON already. */
export function print({ json }: OutputOptions, result: object | string, text: string): void {
  const output = json ? (typeof result === 'string' ? result : JSON.stringify(result)) : printable(text);
  process.stdout.write(`${output}\n`);
}

/** Remarks for a person, kept out of what a pipe would read. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Names and addresses are written by strangers, and a control character in one could rewrite the screen. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

export function columns(rows: readonly (readonly Cell[])[]): string {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? '-').replace(/\s/g, ' ')));
  const widths = (cells[0] ?? []).map((_, index) => Math.max(...cells.map((row) => row[index]?.length ?? 0)));
  const lines = cells.map((row) => row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** One record, a property to a line. What is absent is left out. */
export function properties(record: Readonly<Record<string, Cell>>): string {
  return columns(Object.entries(record).filter(([, value]) => value !== null && value !== undefined));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export interface Actor {
  readonly type: string;
  readonly id: string | null;
}

export function describeActor({ type, id }: Actor): string {
  return id ? `${type} ${id}` : type;
}
