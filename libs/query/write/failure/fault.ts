import { limitExceeded, Problem } from '#problem';
import { relationNamed } from '#schema';
import { MATCHED_ROWS } from '../limits.ts';
import { failedCheck, issueAt, missingReference, refusal, type Issue, type Sent } from './issues.ts';

/** Why a statement refused a row. It is written into the statement, which gives it back for each row that it fits. */
export type Fault =
  | { readonly kind: 'policy'; readonly action: string }
  | { readonly kind: 'excess' | 'stale' }
  | { readonly kind: 'fieldPolicy'; readonly field: string; readonly message: string }
  | { readonly kind: 'value'; readonly field: string; readonly code: string; readonly message: string }
  | { readonly kind: 'check'; readonly constraint: string }
  | { readonly kind: 'reference'; readonly relation: string };

export interface Refused {
  readonly fault: Fault;
  readonly sent: Sent;
}

/** The row policy speaks first and alone, so that a caller who may not write learns nothing else about the data. */
export function problemOf(refused: readonly Refused[]): Problem {
  const of = (kind: Fault['kind']): Refused[] => refused.filter(({ fault }) => fault.kind === kind);

  const denied = of('policy');
  if (denied.length > 0) return refusal('forbidden', distinct(denied));
  if (of('excess').length > 0) return limitExceeded(MATCHED_ROWS, 'Narrow the filter, and repeat.');
  const [stale] = of('stale');
  if (stale) {
    return new Problem('stale_version', `The ${stale.sent.model.name} has changed since it was read. Read it again.`);
  }
  const guarded = of('fieldPolicy');
  return guarded.length > 0 ? refusal('forbidden', distinct(guarded)) : refusal('validation_failed', distinct(refused));
}

/** One change to many rows is refused for the same reason many times. */
function distinct(refused: readonly Refused[]): Issue[] {
  return [...new Map(refused.flatMap(issuesOf).map((issue) => [JSON.stringify(issue), issue])).values()];
}

function issuesOf({ fault, sent: { model, place } }: Refused): Issue[] {
  switch (fault.kind) {
    case 'policy':
      return [
        issueAt(place, undefined, 'forbidden', `The policies of ${model.name} do not allow this ${fault.action}.`),
      ];
    case 'fieldPolicy':
      return [issueAt(place, fault.field, 'forbidden', fault.message)];
    case 'value':
      return [issueAt(place, fault.field, fault.code, fault.message)];
    case 'check':
      return model.checks.flatMap((check) => (check.constraint === fault.constraint ? failedCheck(place, check) : []));
    case 'reference': {
      const { link, target } = relationNamed(model, fault.relation);
      return link.kind === 'owner' ? missingReference(place, link.fields, target) : [];
    }
    default:
      return [];
  }
}
