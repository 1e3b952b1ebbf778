import { qualify, quoteName } from '#sql';
import type { Layout } from '../layout/layout.ts';
import { enumCheckName, stagedName } from '../layout/names.ts';
import type { Alteration } from '../plan/changes.ts';
import type { Site } from '../plan/site.ts';
import { alterTable, type Script } from './step.ts';

// A name that is in use may be given up by another step, as when two fields swap, so the way to it is by a third name.

export function renameRelation(
  { namespace }: Site,
  layout: Layout,
  kind: 'TABLE' | 'INDEX' | 'SEQUENCE',
  from: string,
  to: string,
): Script {
  if (from === to) return {};
  const rename = (old: string, name: string): string[] => [
    `ALTER ${kind} ${qualify(namespace, old)} RENAME TO ${quoteName(name)}`,
  ];
  const inUse = layout.some(
    ({ name, indexes, columns }) =>
      name === to || indexes.some((index) => index.name === to) || columns.some(({ sequence }) => sequence === to),
  );
  const third = stagedName('renamed', to);
  return inUse ? { vacate: rename(from, third), rename: rename(third, to) } : { vacate: rename(from, to) };
}

export function renameInTable(
  site: Site,
  { before, after }: Alteration,
  kind: 'COLUMN' | 'CONSTRAINT',
  from: string,
  to: string,
): Script {
  if (from === to) return {};
  const rename = (old: string, name: string): string[] => [
    alterTable(site, after, `RENAME ${kind} ${quoteName(old)} TO ${quoteName(name)}`),
  ];
  const names =
    kind === 'COLUMN'
      ? before.columns.map(({ name }) => name)
      : [
          ...[...before.checks, ...before.foreignKeys].map(({ name }) => name),
          ...before.columns.map(({ name }) => enumCheckName(name)),
        ];
  const third = stagedName('renamed', to);
  return names.includes(to)
    ? { vacateColumns: rename(from, third), renameColumns: rename(third, to) }
    : { vacateColumns: rename(from, to) };
}
