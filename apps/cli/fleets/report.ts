import { connect } from '../remote/connect.ts';
import type { Call } from '../remote/control-plane.ts';
import { paragraphs } from '../deploys/plan-text.ts';
import { columns, print, properties, type OutputOptions } from '../terminal/output.ts';

export interface Rollout {
  readonly id: string;
  readonly kind: string;
  readonly version: number;
  readonly status: string;
  readonly total: number;
  readonly succeeded: number;
  readonly failed: number;
  readonly createdAt: string;
}

export interface RolloutTenant {
  readonly slug: string;
  readonly wave: number;
  readonly status: string;
  readonly error: { readonly detail: string } | null;
}

const SHOWN_FAILURES = 10;
const ADVICE: Readonly<Record<string, string>> = {
  failed: 'It stopped. Remove the cause and use `retry`, or go on without those tenants with `resume`.',
  partial: 'Some tenants are behind. Remove the cause and use `retry`.',
};

export function progressOf({ succeeded, failed, total }: Rollout): string {
  return `${succeeded} of ${total} done${failed > 0 ? `, ${failed} failed` : ''}`;
}

/** Sends a request that answers with a rollout. `base` is the path of the list that the rollout is in. */
export async function reportRollout(
  options: OutputOptions,
  base: string,
  { method = 'POST', path = '', ...call }: Call & { readonly method?: string; readonly path?: string },
): Promise<void> {
  const control = connect();
  const { body, text } = await control.call<Rollout>(method, base + path, call);
  const { id, kind, version, status } = body;
  const query = { status: 'failed', limit: SHOWN_FAILURES };
  const failures =
    body.failed > 0 && !options.json
      ? (await control.call<{ items: RolloutTenant[] }>('GET', `${base}/${id}/tenants`, { query })).body.items
      : [];
  const summary = properties({ status, kind, version, tenants: progressOf(body), id });
  print(
    options,
    text,
    paragraphs(summary, columns(failures.map(({ slug, error }) => [slug, error?.detail])), ADVICE[status]),
  );
  // Whoever waited for the outcome is told by the exit code, too.
  if (call.doing && status !== 'succeeded') process.exitCode = 1;
}
