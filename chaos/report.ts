import { PROMISES, type Finding } from './findings.ts';
import type { Moment } from './timeline.ts';
import type { Write } from './work/ledger.ts';
import type { World } from './world.ts';

const SHOWN_FINDINGS = 8;

export interface Planted {
  readonly name: string;
  /** Null if the checker missed it. */
  readonly finding: Finding | null;
}

export interface Outcome {
  readonly seed: number;
  readonly seconds: number;
  readonly timeline: readonly Moment[];
  readonly figures: Readonly<Record<string, number>>;
  /** Before anything was planted. */
  readonly findings: readonly Finding[];
  readonly planted: readonly Planted[];
}

export async function figuresOf(
  { site, tenants, traffic, changes }: World,
  { rollingRequests, recoverySeconds }: { rollingRequests: number; recoverySeconds: number },
): Promise<Outcome['figures']> {
  const writes = (outcome: Write['outcome']): number =>
    tenants.flatMap((tenant) => tenant.writes).filter((write) => write.outcome === outcome).length;
  const answers = (status: number): number => traffic.statuses.get(status) ?? 0;
  const events = tenants.reduce((sum, { receiver }) => sum + receiver.events.size, 0);
  const resumed = await site.inRegistry('SELECT FROM terrace.operations WHERE attempts > 1');
  return {
    tenants: tenants.length,
    requests: traffic.requests,
    'requests in the rolling restart': rollingRequests,
    'answers of 503': answers(503),
    'broken connections': answers(0) + answers(502),
    'writes acknowledged': writes('acknowledged'),
    'writes refused': writes('refused'),
    'writes of unknown fate': writes('unknown'),
    'answers replayed for a key': traffic.replays,
    'events delivered': events,
    'deliveries repeated': tenants.reduce((sum, { receiver }) => sum + receiver.deliveries, 0) - events,
    ...changes.counts,
    'operations resumed': resumed.length,
    'seconds to come to rest': Math.round(recoverySeconds * 10) / 10,
  };
}

export function renderMoment({ seconds, kind, text }: Moment): string {
  const time = `${seconds.toFixed(1).padStart(6)} s`;
  return kind === 'phase'
    ? `\n${time}  == ${text}`
    : `${time}  ${(kind === 'fault' ? 'FAULT' : '').padEnd(5)}  ${text}`;
}

/** What follows the timeline. */
export function renderVerdict({ seed, timeline, figures, findings, planted }: Outcome): string {
  const faults = timeline.filter(({ kind }) => kind === 'fault').length;
  const counts = Object.entries({ faults, ...figures }).map(
    ([name, value]) => `${value.toLocaleString('en-US').padStart(8)}  ${name}`,
  );
  const verdicts = Object.entries(PROMISES).flatMap(([name, promise]) => {
    const own = findings.filter(({ check }) => check === name).map(({ text }) => text);
    const rest = own.length > SHOWN_FINDINGS ? [`and ${own.length - SHOWN_FINDINGS} more`] : [];
    const details = [...own.slice(0, SHOWN_FINDINGS), ...rest].map((text) => `          ${text}`);
    return [`${(own.length > 0 ? 'FAILED' : 'ok').padStart(8)}  ${promise}`, ...details];
  });
  const plants = planted.map(({ name, finding }) =>
    finding ? `  caught  ${name}, by ${finding.check}: ${finding.text}` : `  MISSED  ${name}`,
  );
  const summary =
    findings.length > 0 ? `Seed ${seed} failed, with ${findings.length} findings.` : `Seed ${seed} passed.`;
  const blocks = [counts, verdicts, [summary], plants.length > 0 ? ['Then faults were planted:', ...plants] : []];
  return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).join('\n');
}
