import { loadTarget } from '../targets/index.ts';
import { mutate } from './mutate.ts';
import type { Fault, Outcome } from './protocol.ts';
import { Random } from './random.ts';
import type { Sandbox } from './sandbox.ts';
import { shrink } from './shrink.ts';
import type { Target } from './target.ts';

/** A target with this many different faults needs mending more than it needs further cases. */
const MOST_FINDINGS = 5;
/** Cases go to the worker many at a time, since waking it costs more than most of them do. */
const BATCH_MS = 250;

export interface Plan {
  readonly seed: string;
  /** It stops at whichever comes first. */
  readonly cases: number;
  readonly seconds: number;
  /** For each finding. */
  readonly shrinkSeconds: number;
}

export interface Finding extends Fault {
  /** From 1. With the seed and the target's name it gives the input, whatever came before. */
  readonly number: number;
  readonly originalBytes: number;
  readonly input: Buffer;
}

export interface Tally {
  accepted: number;
  refused: number;
  faults: number;
  slowestMs: number;
  readonly findings: Finding[];
}

export async function campaign(sandbox: Sandbox, name: string, plan: Plan): Promise<Tally> {
  const target = await loadTarget(name);
  await sandbox.prepare(name);
  const tally: Tally = { accepted: 0, refused: 0, faults: 0, slowestMs: 0, findings: [] };
  const seen = new Set<string>();
  const deadline = performance.now() + plan.seconds * 1000;

  for (let done = 0, size = 1; done < plan.cases && performance.now() < deadline && seen.size < MOST_FINDINGS;) {
    const numbers = Array.from({ length: Math.min(size, plan.cases - done) }, (_, at) => done + at + 1);
    const inputs = await Promise.all(
      numbers.map((number) => inputOf(target, new Random(`${plan.seed} ${name} ${number}`))),
    );
    const started = performance.now();
    const answers = await sandbox.runAll(name, inputs);
    size = performance.now() - started < BATCH_MS ? size * 2 : Math.ceil(size / 2);

    for (const [at, { outcome, ms }] of answers.entries()) {
      done++;
      tally.slowestMs = Math.max(tally.slowestMs, Math.round(ms));
      tally[typeof outcome === 'string' ? outcome : 'faults']++;
      const input = inputs[at];
      if (typeof outcome === 'string' || !input || seen.has(signatureOf(outcome))) continue;
      seen.add(signatureOf(outcome));
      const least = await shrunk(
        (candidate) => sandbox.run(name, candidate),
        { ...outcome, input },
        plan.shrinkSeconds,
      );
      tally.findings.push({ ...least, number: done, originalBytes: input.length });
    }
  }
  return tally;
}

type Failure = Fault & Pick<Finding, 'input'>;

async function shrunk(run: (input: Buffer) => Promise<Outcome>, first: Failure, seconds: number): Promise<Failure> {
  let fault: Fault = first;
  const stillFails = async (candidate: Buffer): Promise<boolean> => {
    const again = await run(candidate);
    if (typeof again === 'string' || signatureOf(again) !== signatureOf(first)) return false;
    fault = again;
    return true;
  };
  const input = await shrink(first.input, stillFails, performance.now() + seconds * 1000);
  return { ...fault, input };
}

/** Half of all inputs stay as they were made, since only those that are accepted reach the later stages. */
async function inputOf(target: Target, random: Random): Promise<Buffer> {
  const input = Buffer.from(await target.generate(random));
  return random.oneIn(2) ? input : mutate(input, Buffer.from(await target.generate(random)), random);
}

/** Equal for two faults with one cause: how the message starts, and where it was thrown. */
function signatureOf({ kind, detail }: Fault): string {
  if (kind !== 'exception') return kind;
  const [start = ''] = /^\w+(?: \[\w+\])?: [^:"'\n]{0,60}/.exec(detail) ?? [];
  const place = detail.includes('Maximum call stack') ? '' : /^ +at .*/m.exec(detail)?.[0];
  return `${start.replaceAll(/\d+/g, '0')} ${place}`;
}
