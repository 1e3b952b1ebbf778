import { Problem } from '#problem';
import { datasetName, modelAbilities, type Dataset, type Principal } from '#query';
import type { Tenant } from '../tenants/tenant.ts';

/**
 * Refuses a caller whom no row could get past the policies, before their file takes any disk. With no `dataset` the
 * file is a zip, and any model will do.
 */
export function requireImportable(
  { schema, store }: Tenant,
  principal: Principal,
  dataset: Dataset | undefined,
  upsert: boolean,
): void {
  if (principal.kind === 'service') return;
  const asker = { schema, principal, namespace: store.namespace };
  const mayWrite = ({ model, relation }: Dataset): boolean => {
    const { create, update } = modelAbilities(asker, model);
    if (relation) return update !== 'none';
    // A zip may hold the pairs of a relation.
    return create !== 'none' || ((upsert || !dataset) && update !== 'none');
  };
  if (dataset ? mayWrite(dataset) : [...schema.models.values()].some((model) => mayWrite({ model }))) return;
  const what = dataset ? datasetName(dataset) : 'any model';
  throw new Problem('forbidden', `The policies do not let you import into ${what}. Nothing was imported.`);
}
