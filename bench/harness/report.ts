import type { Finding, Outcome } from './scenario.ts';

/** Markdown, so that it can go into docs/performance.md as it is. */
export function renderOutcome(name: string, { table = [], findings }: Outcome): string {
  const verdicts = findings.map((finding) => ({
    Figure: finding.what,
    Measured: amount(finding.value, finding.unit),
    Target: targetOf(finding),
  }));
  return [`## ${name}`, renderTable(table), renderTable(verdicts)].filter(Boolean).join('\n\n');
}

function targetOf({ value, unit, atLeast, atMost }: Finding): string {
  if (atLeast !== undefined) return `at least ${amount(atLeast, unit)}${value >= atLeast ? '' : ': **missed**'}`;
  if (atMost !== undefined) return `at most ${amount(atMost, unit)}${value <= atMost ? '' : ': **missed**'}`;
  return '';
}

function amount(value: number, unit: string): string {
  const digits = value.toLocaleString('en-US', { maximumFractionDigits: Math.abs(value) < 100 ? 2 : 0 });
  return unit === 'x' ? `${digits}x` : `${digits} ${unit}`.trim();
}

function renderTable(rows: NonNullable<Outcome['table']>): string {
  const [first] = rows;
  if (!first) return '';
  const heads = Object.keys(first);
  const cells = rows.map((row) => heads.map((head) => (row[head] ?? '').toLocaleString('en-US')));
  const widths = heads.map((head, at) => Math.max(head.length, ...cells.map((line) => line[at]?.length ?? 0)));
  return [heads, widths.map((width) => '-'.repeat(width)), ...cells]
    .map((line) => `| ${line.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`)
    .join('\n');
}
