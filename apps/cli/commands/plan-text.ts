import { renderAll, type SchemaFiles } from '../schema/index.ts';
import { columns, counted } from '../terminal/output.ts';

export interface Step {
  readonly risk: string;
  readonly summary: string;
  readonly sql: string;
  readonly rows: number;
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
  const table = columns(steps.map(({ risk, summary, rows }) => [risk, summary, rows > 0 ? counted(rows, 'row') : '']));
  const lines = table.split('\n');
  return steps.map((step, index) => `${lines[index]}${sql && step.sql ? `\n${indent(indent(step.sql))}` : ''}`);
}

function describePolicy({ change, model, field, rule }: PolicyChange): string {
  return `${change === 'added' ? '+' : '-'} ${field ? `${model}.${field}` : model}  ${rule}`;
}

function describeBlocker({ message, rows }: Blocker): string {
  return rows.length > 0 ? `${message}\n  Such as: ${rows.join(', ')}` : message;
}
