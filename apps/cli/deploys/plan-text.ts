import { renderAll, type SchemaFiles } from '../schema/index.ts';
import { columns, counted } from '../terminal/output.ts';

export interface Step {
  readonly risk: string;
  readonly summary: string;
  readonly sql?: string;
  readonly rows?: number;
  readonly reason: string;
  readonly outcome?: string;
  readonly durationMs?: number;
}

export interface Remark {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

interface PolicyChange {
  readonly change: 'added' | 'removed';
  readonly model: string;
  readonly field?: string;
  readonly rule: string;
}

interface Blocker {
  readonly message: string;
  readonly count: number;
  /** Some of the rows at fault. */
  readonly rows: readonly string[];
}

/** What a plan, a deployment and a refused deploy have in common. */
export interface Plan {
  readonly steps?: readonly Step[];
  readonly policies?: readonly PolicyChange[];
  readonly warnings?: readonly Remark[];
  readonly blockers?: readonly Blocker[];
  readonly requires?: readonly string[];
}

/** `files` are those that the plan was made from, so that a warning can be shown in its place. */
export async function describePlan(plan: Plan, options: { sql?: boolean }, files?: SchemaFiles): Promise<string> {
  const { steps = [], policies = [], warnings = [], blockers = [] } = plan;
  return paragraphs(
    section('Steps', describeSteps(steps, options.sql)),
    section('Policies', policies.map(describePolicy)),
    ...(await Promise.all(warnings.map((warning) => describeRemark('warning', warning, files)))),
    section('Blocked by the data', blockers.map(describeBlocker)),
  );
}

export async function describeRemark(
  severity: 'error' | 'warning',
  { message, line, column = 1 }: Remark,
  files: SchemaFiles | undefined,
): Promise<string> {
  return files && line ? renderAll(files, [{ severity, message, line, column }]) : `${severity}: ${message}`;
}

export function paragraphs(...texts: readonly (string | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

function section(heading: string, lines: readonly string[]): string | undefined {
  return lines.length > 0 ? `${heading}:\n${indent(lines.join('\n'))}` : undefined;
}

function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

function describeSteps(steps: readonly Step[], sql = false): string[] {
  const lines = columns(steps.map((step) => [step.risk, describeStep(step)])).split('\n');
  return steps.map((step, index) => `${lines[index]}${sql && step.sql ? `\n${indent(indent(step.sql))}` : ''}`);
}

function describeStep({ summary, risk, reason, rows = 0, outcome = 'done', durationMs }: Step): string {
  const facts = [
    risk !== 'safe' && reason,
    rows > 0 && counted(rows, 'row'),
    outcome !== 'done' && outcome !== 'pending' && outcome,
    durationMs !== undefined && describeDuration(durationMs),
  ].filter(Boolean);
  return facts.length > 0 ? `${summary}  [${facts.join(', ')}]` : summary;
}

function describeDuration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function describePolicy({ change, model, field, rule }: PolicyChange): string {
  return `${change === 'added' ? '+' : '-'} ${field ? `${model}.${field}` : model}  ${rule}`;
}

function describeBlocker({ message, count, rows }: Blocker): string {
  const more = count > rows.length ? `, and ${(count - rows.length).toLocaleString('en')} more` : '';
  return rows.length > 0 ? `${message}\n  ids: ${rows.join(', ')}${more}` : message;
}
