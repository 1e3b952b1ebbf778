import { relationsOf } from '#schema';
import type { Dataset } from '../dataset.ts';
import type { RowSource } from './source.ts';

/** Each source after those that it refers to, as far as cycles allow, and otherwise in the order given. */
export function inDependencyOrder<Source extends RowSource>(sources: readonly Source[]): Source[] {
  const visited = new Set<Source>();
  const ordered: Source[] = [];
  function visit(source: Source): void {
    if (visited.has(source)) return;
    visited.add(source);
    const needed = modelsNeededBy(source.dataset);
    for (const other of sources) {
      if (!other.dataset.relation && needed.includes(other.dataset.model.name)) visit(other);
    }
    ordered.push(source);
  }
  for (const source of sources) visit(source);
  return ordered;
}

function modelsNeededBy({ model, relation }: Dataset): string[] {
  if (relation) return [model.name, relation.target];
  const targets = relationsOf(model).flatMap(({ link, target }) => (link.kind === 'owner' ? target : []));
  return targets.filter((target) => target !== model.name);
}
